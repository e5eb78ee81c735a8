using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>Reads single values as people write them, in quotes or not, and the same in every locale.</summary>
internal static class JsonScalars
{
    /// <summary>A string's content, or a number or flag as written. Null for anything else.</summary>
    public static string? Text(JsonNode? node) => node?.GetValueKind() switch
    {
        JsonValueKind.String => node.GetValue<string>(),
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => node.ToJsonString(),
        _ => null,
    };

    /// <summary>A finite number, or null.</summary>
    public static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    /// <summary>Advice for a number with a comma, which could mean a fraction or thousands.</summary>
    public static string CommaHint(JsonNode? node) =>
        Text(node) is { } text && text.Contains(',') && Number(text.Replace(",", "").TrimEnd('%')) is not null
            ? "; write fractions with a point, and no thousands separator"
            : "";

    public static string Format(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A value for an error message: on one line, with control characters escaped, and short.</summary>
    public static string Quote(JsonNode? node)
    {
        var options = new JsonSerializerOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        var text = node?.ToJsonString(options) ?? "null";
        return text.Length <= 60 ? text : $"{text[..57]}...";
    }
}
