using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>A list of values that are each read as <paramref name="item"/> is, whose name and summary it takes.</summary>
internal sealed class ListParameter<T>(Parameter<T> item, int fewest, int most)
    : Parameter<IReadOnlyList<T>>(item.Name, item.Summary)
    where T : notnull
{
    public override string Type => "list";

    public override string Expected =>
        $"a list of {(fewest == most ? $"{most}" : $"{fewest} to {most}")} items, each {item.Expected}";

    public override JsonObject Schema() =>
        new() { ["type"] = "array", ["items"] = item.Schema(), ["minItems"] = fewest, ["maxItems"] = most };

    public override JsonNode ToJson(IReadOnlyList<T> value) => new JsonArray([.. value.Select(item.ToJson)]);

    public override object? ReadValue(JsonNode? node, Place place)
    {
        if (node is not JsonArray array || array.Count < fewest || array.Count > most)
        {
            return Mismatch(node, place);
        }

        var values = array.Select((entry, index) => item.ReadValue(entry, place.Item(index))).ToList();
        return values.Contains(null) ? null : values.Cast<T>().ToArray();
    }
}
