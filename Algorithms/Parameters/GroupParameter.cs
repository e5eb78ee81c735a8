using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>An object with parameters of its own, usually an item of a list. It has no default.</summary>
internal sealed class GroupParameter(string name, IReadOnlyList<Parameter> members, string summary)
    : Parameter<Arguments>(name, summary)
{
    public IReadOnlyList<Parameter> Members { get; } = members;

    public override string Type => "object";

    public override string Expected => $"an object with {string.Join(", ", Members.Select(member => member.Name))}";

    public override JsonObject Schema() => Arguments.Schema(Members);

    public override JsonNode ToJson(Arguments value) => throw new NotSupportedException("A group has no default.");

    public override object? ReadValue(JsonNode? node, Place place) => node is not JsonObject given
        ? Mismatch(node, place)
        : Arguments.Read(given, Members, place) is { IsValid: true } arguments ? arguments : null;
}
