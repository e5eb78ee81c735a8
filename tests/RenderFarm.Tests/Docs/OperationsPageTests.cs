using System.Text.Json.Nodes;
using RenderFarm.Algorithms;

namespace RenderFarm.Tests.Docs;

public sealed class OperationsPageTests
{
    private const string Regenerate =
        "WRITE_DOCS=1 dotnet run --project tests/RenderFarm.Tests -- -class '*OperationsPageTests'";

    private const string Introduction = $"""
        # Operations

        <!-- Generated from the catalogue. Do not edit; run: {Regenerate} -->

        What a step's `op` may name. `renderfarm ops NAME` prints the same facts, and [Jobs](jobs.md) explains lengths,
        keyframes and the members that every step has. An operation reads the step before it unless it says otherwise.
        """;

    [Fact]
    public void The_reference_page_is_what_the_catalogue_declares()
    {
        var path = Repository.PathOf("docs/operations.md");
        var operations = Catalogue.Standard.Operations.OrderBy(operation => operation.Name, StringComparer.Ordinal).ToList();
        string[] lines =
        [
            Introduction, "", "| Operation | Kind |", "|---|---|",
            .. operations.Select(operation => $"| [`{operation.Name}`](#{operation.Name}) | {operation.Kind} |"),
            .. operations.SelectMany(Section),
        ];
        var page = string.Concat(lines.Select(line => $"{line}\n"));
        if (Environment.GetEnvironmentVariable("WRITE_DOCS") == "1")
        {
            File.WriteAllText(path, page);
        }

        Assert.True(File.ReadAllText(path) == page, $"docs/operations.md is out of date. Run: {Regenerate}");
    }

    private static IEnumerable<string> Section(Operation operation)
    {
        var reads = operation.Input switch
        {
            InputUse.None => " It reads no `input`.",
            InputUse.Optional => " It reads an image only where `input` names one.",
            _ => "",
        };
        var seams = operation.KeepsSeamless ? "" : " The result may not tile.";
        string[] heading = ["", $"## {operation.Name}", "", $"{Text(operation.Summary)}{reads}{seams}"];
        var rows = operation.Parameters.SelectMany(parameter => Members(parameter.Name, parameter.Schema()).Prepend(
            Row(parameter.Name, parameter.IsRequired, parameter.DefaultJson, parameter.Expected, parameter.Summary)));
        return operation.Parameters.Count == 0
            ? heading
            : [.. heading, "", "| Parameter | Default | Accepts | Meaning |", "|---|---|---|---|", .. rows];
    }

    /// <summary>The rows for the members of an object, or of a list's objects.</summary>
    private static IEnumerable<string> Members(string owner, JsonNode schema) =>
        from member in (schema["items"] ?? schema)["properties"]?.AsObject() ?? []
        let required = (schema["items"] ?? schema)["required"]?.AsArray().Any(name => (string?)name == member.Key) == true
        select Row(
            $"{owner}.{member.Key}", required, member.Value?["default"], "", (string?)member.Value?["description"] ?? "");

    private static string Row(string name, bool isRequired, JsonNode? fallback, string accepts, string summary)
    {
        var shown = isRequired ? "required" : fallback is null ? "" : $"`{fallback.ToJsonString().Trim('"')}`";
        return $"| `{name}` | {shown} | {Text(accepts)} | {Text(summary)} |";
    }

    private static string Text(string plain) => plain.Replace("|", "\\|").Replace("*", "\\*").Replace("<", "&lt;");
}
