using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Colors;

internal enum Channel
{
    Red,
    Green,
    Blue,
    Alpha,
    Gray,
}

/// <summary>A constant, or else a channel of a step.</summary>
/// <param name="Step">Null for the input.</param>
internal sealed record ChannelPick(float? Constant, StepReference? Step = null, Channel Channel = Channel.Gray);

/// <summary>A number, "STEP", "STEP.CHANNEL" or ".CHANNEL". It has no default.</summary>
internal sealed class ChannelParameter(string name, string summary) : Parameter<ChannelPick>(name, summary)
{
    public override string Type => "channel";

    public override string Expected =>
        "a step's id for its gray, \"ID.red\" (or green, blue, alpha, gray), \".red\" for the input's, or a number";

    public override JsonObject Schema() => new() { ["type"] = new JsonArray("string", "number") };

    public override JsonNode ToJson(ChannelPick value) => throw new NotSupportedException("A channel has no default.");

    public override object? ReadValue(JsonNode? node, Place place)
    {
        if (JsonScalars.Text(node)?.Trim() is not { Length: > 0 } text)
        {
            return Mismatch(node, place);
        }

        if (JsonScalars.Number(text) is { } constant)
        {
            return float.IsFinite((float)constant) ? new ChannelPick((float)constant) : Mismatch(node, place);
        }

        var pick = new ChannelPick(null);
        foreach (var channel in Enum.GetValues<Channel>())
        {
            if (text.EndsWith($".{channel}", StringComparison.OrdinalIgnoreCase))
            {
                (pick, text) = (pick with { Channel = channel }, text[..text.LastIndexOf('.')]);
                break;
            }
        }

        if (text.Length == 0)
        {
            return pick;
        }

        place.References.Add(new StepReference(text, place.Path));
        return pick with { Step = place.References[^1] };
    }
}
