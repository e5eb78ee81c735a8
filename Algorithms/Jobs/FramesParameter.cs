using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>The text of a frame set. One frame may be a plain number.</summary>
internal sealed class FramesParameter(string name, string summary) : Parameter<string>(name, summary)
{
    public override string Type => "frames";

    public override string Expected => "a frame set such as \"0-119\"";

    public override JsonObject Schema() => new() { ["type"] = new JsonArray("string", "integer") };

    public override JsonNode ToJson(string value) => value;

    public override object? ReadValue(JsonNode? node, Place place) => JsonScalars.Text(node) ?? Mismatch(node, place);
}
