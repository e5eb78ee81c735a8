using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Dither;

/// <summary>The name of a built-in mask, or else the id of a step, which is then read.</summary>
internal sealed class MaskParameter(string name, string summary) : Parameter<StepReference>(name, summary)
{
    public static readonly StepReference BlueNoise = new("blue-noise", "");
    public static readonly StepReference Bayer = new("bayer", "");

    public override string Type => "text";

    public override string Expected => $"{BlueNoise.Id}, {Bayer.Id}, or a step's id";

    public override JsonObject Schema() => new() { ["type"] = "string" };

    public override JsonNode ToJson(StepReference value) => value.Id;

    public override object? ReadValue(JsonNode? node, Place place)
    {
        if (JsonScalars.Text(node)?.Trim() is not { } text)
        {
            return Mismatch(node, place);
        }

        var builtIn = Array.Find([BlueNoise, Bayer], mask => mask.Id.Equals(text, StringComparison.OrdinalIgnoreCase));
        if (builtIn is not null)
        {
            return builtIn;
        }

        place.References.Add(new StepReference(text, place.Path) { Keywords = [BlueNoise.Id, Bayer.Id] });
        return place.References[^1];
    }
}
