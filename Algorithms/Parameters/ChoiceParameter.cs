using System.Text.Json;
using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>One member of an enumeration, written in kebab case and read in any letter case.</summary>
internal sealed class ChoiceParameter<T>(string name, string summary) : Parameter<T>(name, summary)
    where T : struct, Enum
{
    /// <summary>The members' names in jobs, in order, for where kebab case cannot spell them.</summary>
    public IReadOnlyList<string> Names
    {
        get => field ??= Array.ConvertAll(Enum.GetNames<T>(), JsonNamingPolicy.KebabCaseLower.ConvertName);
        init;
    }

    public override string Type => "choice";

    public override string Expected => $"one of {string.Join(", ", Names)}";

    public override JsonObject Schema() =>
        new() { ["type"] = "string", ["enum"] = new JsonArray([.. Names.Select(choice => (JsonNode)choice)]) };

    public override JsonNode ToJson(T value) => Names[Array.IndexOf(Enum.GetValues<T>(), value)];

    public override object? ReadValue(JsonNode? node, Place place)
    {
        var text = JsonScalars.Text(node)?.Trim() ?? "";

        // Where one choice is "off", people write false for it.
        var wanted = text.Equals("false", StringComparison.OrdinalIgnoreCase) ? "off" : text;
        for (var index = 0; index < Names.Count; index++)
        {
            if (Names[index].Equals(wanted, StringComparison.OrdinalIgnoreCase))
            {
                return Enum.GetValues<T>()[index];
            }
        }

        var advice = Spelling.Suggest(text, Names);
        return Mismatch(node, place, advice.EndsWith('?') ? advice : "");
    }
}
