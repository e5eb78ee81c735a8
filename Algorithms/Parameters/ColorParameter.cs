using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>A colour with straight alpha, in the image's own encoding.</summary>
internal sealed record Color(float Red, float Green, float Blue, float Alpha = 1)
{
    public static Color Black { get; } = new(0, 0, 0);

    public static Color White { get; } = new(1, 1, 1);

    public static Color Transparent { get; } = new(0, 0, 0, 0);

    /// <summary>The fewest channels that hold it.</summary>
    public int Channels => (Red == Green && Green == Blue ? 1 : 3) + (Alpha == 1 ? 0 : 1);

    /// <summary>By the weights of Rec. 709, and exact for a gray.</summary>
    public float Gray => Green + 0.2126f * (Red - Green) + 0.0722f * (Blue - Green);

    /// <summary>Its value in one channel of an image with so many.</summary>
    public float In(int channel, int channels) =>
        channels is 2 or 4 && channel == channels - 1 ? Alpha
        : channels < 3 ? Gray
        : channel == 0 ? Red : channel == 1 ? Green : Blue;
}

internal sealed class ColorParameter(string name, string summary) : Parameter<Color>(name, summary)
{
    private const double Brightest = 65504;

    private static readonly Dictionary<string, string> Named = new(StringComparer.OrdinalIgnoreCase)
    {
        ["black"] = "#000",
        ["white"] = "#fff",
        ["gray"] = "#808080",
        ["grey"] = "#808080",
        ["red"] = "#f00",
        ["green"] = "#008000",
        ["blue"] = "#00f",
        ["yellow"] = "#ff0",
        ["cyan"] = "#0ff",
        ["magenta"] = "#f0f",
        ["orange"] = "#ffa500",
        ["transparent"] = "#0000",
    };

    public override string Type => "color";

    public override string Expected =>
        "a colour: \"#rgb\" or \"#rrggbb\" with optional alpha, a basic name, a gray level, or [r, g, b, a]";

    public override JsonObject Schema() => new()
    {
        ["type"] = new JsonArray("string", "number", "array"),
        ["items"] = new JsonObject { ["type"] = "number" },
    };

    public override JsonNode ToJson(Color value)
    {
        float[] channels = [value.Red, value.Green, value.Blue, value.Alpha];
        var bytes = Array.ConvertAll(channels, level => (byte)Math.Round(Math.Clamp(level, 0, 1) * 255));
        return $"#{Convert.ToHexStringLower(bytes, 0, value.Alpha == 1 ? 3 : 4)}";
    }

    public override object? ReadValue(JsonNode? node, Place place)
    {
        var text = JsonScalars.Text(node)?.Trim() ?? "";
        text = Named.GetValueOrDefault(text, text);
        var levels = node is JsonArray list ? list.Select(level => JsonScalars.Number(JsonScalars.Text(level))).ToArray()
            : text.StartsWith('#') ? HexLevels(text[1..])
            : [JsonScalars.Number(text)];
        return Array.ConvertAll(levels, level => level is >= -Brightest and <= Brightest ? (float?)level : null) switch
        {
            [{ } gray] => new Color(gray, gray, gray),
            [{ } red, { } green, { } blue] => new Color(red, green, blue),
            [{ } red, { } green, { } blue, >= 0 and <= 1 and { } alpha] => new Color(red, green, blue, alpha),
            _ => Mismatch(node, place),
        };
    }

    private static double?[] HexLevels(string digits)
    {
        if (digits.Length is not (3 or 4 or 6 or 8) || !digits.All(char.IsAsciiHexDigit))
        {
            return [];
        }

        var pairs = digits.Length > 4 ? digits : string.Concat(digits.Select(digit => $"{digit}{digit}"));
        return Array.ConvertAll(Convert.FromHexString(pairs), level => (double?)(level / 255.0));
    }
}
