using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

internal sealed class NumberParameter(string name, double min, double max, string summary)
    : Parameter<double>(name, summary)
{
    public override string Type => "number";

    public override string Expected => $"a number from {JsonScalars.Format(min)} to {JsonScalars.Format(max)}";

    public override JsonObject Schema() => new() { ["type"] = "number", ["minimum"] = min, ["maximum"] = max };

    public override JsonNode ToJson(double value) => value;

    public override object? ReadValue(JsonNode? node, Place place) =>
        JsonScalars.Number(JsonScalars.Text(node)) is { } value && value >= min && value <= max
            ? value
            : Mismatch(node, place, JsonScalars.CommaHint(node));
}

internal sealed class IntegerParameter(string name, long min, long max, string summary)
    : Parameter<long>(name, summary)
{
    public override string Type => "integer";

    public override string Expected =>
        min == long.MinValue ? "a whole number of up to 64 bits" : $"a whole number from {min} to {max}";

    public override JsonObject Schema() => min == long.MinValue
        ? new() { ["type"] = "integer" }
        : new() { ["type"] = "integer", ["minimum"] = min, ["maximum"] = max };

    public override JsonNode ToJson(long value) => value;

    /// <summary>Takes 512.0 and 1e3 too, as spreadsheets and some JSON writers give them.</summary>
    public override object? ReadValue(JsonNode? node, Place place) =>
        long.TryParse(JsonScalars.Text(node), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && value >= min && value <= max
            ? value
            : Mismatch(node, place, JsonScalars.CommaHint(node));
}

internal sealed class FlagParameter : Parameter<bool>
{
    public FlagParameter(string name, string summary)
        : base(name, summary) => Default = false;

    public override string Type => "flag";

    public override string Expected => "true or false";

    public override JsonObject Schema() => new() { ["type"] = "boolean" };

    public override JsonNode ToJson(bool value) => value;

    public override object? ReadValue(JsonNode? node, Place place) =>
        bool.TryParse(JsonScalars.Text(node), out var value) ? value : Mismatch(node, place);
}

internal sealed class TextParameter(string name, string summary) : Parameter<string>(name, summary)
{
    /// <summary>Names and ids are repeated in lists and messages.</summary>
    public const int Longest = 1000;

    public override string Type => "text";

    public override string Expected => "text";

    public override JsonObject Schema() => new() { ["type"] = "string" };

    public override JsonNode ToJson(string value) => value;

    public override object? ReadValue(JsonNode? node, Place place) => JsonScalars.Text(node) switch
    {
        null => Mismatch(node, place),
        { Length: > Longest } => Mismatch(node, place, $"; the limit is {Longest} characters"),
        var text => text,
    };
}

/// <summary>The id of another step, which this one reads.</summary>
internal sealed class StepParameter(string name, string summary) : Parameter<StepReference>(name, summary)
{
    public override string Type => "step";

    public override string Expected => "a step's id";

    public override JsonObject Schema() => new() { ["type"] = "string" };

    public override JsonNode ToJson(StepReference value) => value.Id;

    public override object? ReadValue(JsonNode? node, Place place)
    {
        if (JsonScalars.Text(node) is not { } id)
        {
            return Mismatch(node, place);
        }

        place.References.Add(new StepReference(id.Trim(), place.Path));
        return place.References[^1];
    }
}
