using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>An input image as a job names it.</summary>
/// <param name="Node">The value in the document, which is replaced when the file is uploaded.</param>
internal sealed record ImageReference(string Path, string JsonPath, JsonNode Node);

/// <summary>The path of an image file or sequence, for <see cref="StepContext.Open"/>.</summary>
internal sealed class ImageParameter(string name, string summary) : Parameter<ImageReference>(name, summary)
{
    public override string Type => "image";

    public override string Expected => "an image's path";

    public override JsonObject Schema() => new() { ["type"] = "string" };

    public override JsonNode ToJson(ImageReference value) => value.Path;

    public override object? ReadValue(JsonNode? node, Place place) =>
        node is not null && JsonScalars.Text(node) is { Length: > 0 } path
            ? new ImageReference(path, place.Path, node)
            : Mismatch(node, place);
}
