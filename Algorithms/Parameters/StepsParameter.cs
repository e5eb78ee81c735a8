using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>Steps inside a step, as written.</summary>
/// <param name="InputId">The id by which they know the image that they are run on.</param>
internal sealed record StepList(JsonArray Items, string Path, string InputId);

/// <summary>A list of steps, for <see cref="StepContext.Run"/>.</summary>
internal sealed class StepsParameter(string name, string inputId, string summary) : Parameter<StepList>(name, summary)
{
    public override string Type => "steps";

    public override string Expected => "a list of at least one step";

    public override JsonObject Schema() => JobSchema.Steps();

    public override JsonNode ToJson(StepList value) => value.Items.DeepClone();

    public override object? ReadValue(JsonNode? node, Place place) =>
        node is JsonArray { Count: > 0 } items ? new StepList(items, place.Path, inputId) : Mismatch(node, place);
}
