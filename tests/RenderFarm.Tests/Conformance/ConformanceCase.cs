using System.Text.Json.Nodes;
using RenderFarm.Algorithms;

namespace RenderFarm.Tests.Conformance;

/// <summary>
/// One way to use an operation. Every operation in the catalogue has the case "default". Cases/NAME.json may replace it
/// and add others, each an object with any of:
/// <c>step</c> (the step's parameters), <c>before</c> (earlier steps; else colour noise, where an input is needed),
/// <c>job</c> (the job's members), <c>frame</c>, and <c>seamless</c> (false where this use cannot tile).
/// </summary>
internal sealed record ConformanceCase(Operation Operation, string Name, JsonObject Definition)
{
    /// <summary>The cases of every operation, or of those that the variable ONLY_OPERATIONS lists.</summary>
    public static IReadOnlyList<ConformanceCase> All { get; } =
    [
        .. Catalogue.Standard.Operations
            .Where(operation =>
                Environment.GetEnvironmentVariable("ONLY_OPERATIONS")?.Split(',').Contains(operation.Name) ?? true)
            .SelectMany(Of),
    ];

    public string Id => $"{Operation.Name}/{Name}";

    public int Frame => (int?)Definition["frame"] ?? 0;

    public int? Loop => (int?)Definition["job"]?["loop"];

    public bool IsSeamless => (bool?)Definition["seamless"] ?? Operation.KeepsSeamless;

    public static ConformanceCase Find(string id) => All.Single(each => each.Id == id);

    /// <summary>A job that writes the case's frames as floats, to "0.tif" and so on.</summary>
    public string Job(int width, int height, int? tile = null, string? frames = null)
    {
        var step = Copy("step") ?? new JsonObject();
        step["op"] = Operation.Name;
        var steps = Copy("before")?.AsArray() ?? (Operation.Input == InputUse.Required
            ? [new JsonObject { ["id"] = "source", ["op"] = "fractal-noise", ["power"] = 0.7 }]
            : []);
        steps.Add(step);

        var job = Copy("job") ?? new JsonObject();
        (job["width"], job["height"], job["tile"]) = (width, height, tile);
        job["frames"] = frames ?? $"{Frame}";
        job["steps"] = steps;
        job["outputs"] = new JsonArray(new JsonObject { ["path"] = "#.tif", ["depth"] = 32 });
        return job.ToJsonString();
    }

    private static IEnumerable<ConformanceCase> Of(Operation operation)
    {
        var path = Repository.PathOf($"tests/RenderFarm.Tests/Conformance/Cases/{operation.Name}.json");
        var cases = File.Exists(path) ? JobText.Parse(File.ReadAllBytes(path), Limits.Default, []) : [];
        cases["default"] ??= new JsonObject();
        return cases.Select(entry => new ConformanceCase(operation, entry.Key, entry.Value?.AsObject() ?? []));
    }

    private JsonNode? Copy(string name) => Definition[name]?.DeepClone();
}
