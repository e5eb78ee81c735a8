using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>Describes jobs and operations to programs, from the same declarations that check them.</summary>
internal static class JobSchema
{
    /// <summary>The JSON Schema of a job in its plain spelling. The reader accepts more, such as quoted numbers.</summary>
    public static JsonObject Of(Catalogue catalogue)
    {
        var definitions = new JsonObject();
        var choices = new JsonArray();
        foreach (var operation in catalogue.Operations)
        {
            var step = Arguments.Schema(JobFields.OfStep(operation));
            step["description"] = operation.Summary;
            step["properties"]?[JobFields.Op.Name]?["enum"] = new JsonArray(operation.Name);
            definitions[operation.Name] = step;
            choices.Add(Reference(operation.Name));
        }

        definitions["step"] = new JsonObject { ["anyOf"] = choices };
        var job = Arguments.Schema(JobFields.OfJob);
        job.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        job.Insert(1, "title", "RenderFarm job");
        job["properties"]?[JobFields.Steps] = Steps();
        job["properties"]?[JobFields.Outputs] = ListOf(Arguments.Schema(JobFields.OfOutput));
        job["required"] = new JsonArray(JobFields.Steps, JobFields.Outputs);
        job["definitions"] = definitions;
        return job;
    }

    /// <summary>A list of steps, within the schema of a job.</summary>
    public static JsonObject Steps() => ListOf(Reference("step"));

    public static JsonObject Describe(Operation operation) => new()
    {
        ["name"] = operation.Name,
        ["kind"] = operation.Kind.ToString().ToLowerInvariant(),
        ["summary"] = operation.Summary,
        ["input"] = operation.Input.ToString().ToLowerInvariant(),
        ["seamless"] = operation.KeepsSeamless,
        ["parameters"] = new JsonArray([.. operation.Parameters.Select(Describe)]),
    };

    private static JsonNode Describe(Parameter parameter) => new JsonObject
    {
        ["name"] = parameter.Name,
        ["type"] = parameter.Type,
        ["accepts"] = parameter.Expected,
        ["default"] = parameter.DefaultJson,
        ["required"] = parameter.IsRequired,
        ["summary"] = parameter.Summary,
        ["schema"] = parameter.Schema(),
    };

    private static JsonObject Reference(string name) => new() { ["$ref"] = $"#/definitions/{name}" };

    private static JsonObject ListOf(JsonObject item) => new() { ["type"] = "array", ["minItems"] = 1, ["items"] = item };
}
