using System.Text.Json;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Tests.Conformance;

namespace RenderFarm.Tests.Reuse;

/// <summary>Makes jobs that differ from a conformance case in one thing. Some of them are refused.</summary>
internal static class JobVariants
{
    public const int Width = 26;
    public const int Height = 18;

    private static readonly (string Name, string Value)[] OfJob =
    [
        ("width", "27"), ("height", "19"), ("seed", "77"), ("wrap", "\"both\""), ("wrap", "\"none\""), ("wrap", "\"y\""),
        ("loop", "7"), ("loop", "9"), ("fps", "10"), ("tile", "16"), ("tile", "8"), ("frames", "\"0-2\""),
    ];

    /// <summary>The case itself, then each of its job's and its step's values changed, removed or set to its default.</summary>
    public static IEnumerable<string> Changed(ConformanceCase use)
    {
        var text = use.Job(Width, Height);
        yield return text;
        foreach (var (name, value) in OfJob)
        {
            yield return Edited(text, job => job[name] = JsonNode.Parse(value));
        }

        foreach (var parameter in JobFields.OfStep(use.Operation).Except([JobFields.Id, JobFields.Op]))
        {
            var given = StepOf(Parse(text))[parameter.Name];
            foreach (var value in OthersOf(given, parameter.Schema(), parameter.DefaultJson))
            {
                yield return Edited(text, job => StepOf(job)[parameter.Name] = value?.DeepClone());
            }
        }

        // What the step reads, and not the step.
        yield return Edited(text, job => job["steps"]?[0]?["seed"] = 78);
    }

    /// <summary>The same work, with other names, order and spelling, and with more asked of it.</summary>
    public static string Respelled(ConformanceCase use) => Edited(use.Job(Width, Height), job =>
    {
        var steps = job["steps"]?.AsArray() ?? [];
        var ids = steps.Select(step => (string?)step?["id"]).OfType<string>().ToList();
        var hasInnerSteps = use.Operation.Parameters.OfType<StepsParameter>().Any(list => StepOf(job)[list.Name] is not null);
        job["steps"] = Respell(steps, hasInnerSteps ? [] : ids);
        (job["name"], job["priority"], job["fps"], job["cache"]) = ("another", 9, 13, "read");
        job["frames"] = $"{use.Frame + 1},{use.Frame}";
        job["outputs"]?[0]?["path"] = "elsewhere/##.TIF";
        job["outputs"]?.AsArray().Add(new JsonObject { ["path"] = "#.json" });
    });

    private static JsonObject Parse(string text) => JsonNode.Parse(text)?.AsObject() ?? [];

    private static JsonObject StepOf(JsonObject job) => job["steps"]?.AsArray()[^1]?.AsObject() ?? [];

    private static string Edited(string text, Action<JsonObject> edit)
    {
        var job = Parse(text);
        edit(job);
        return job.ToJsonString();
    }

    /// <summary>None, the default, and values near the given one or picked from the schema.</summary>
    private static IEnumerable<JsonNode?> OthersOf(JsonNode? given, JsonObject schema, JsonNode? fallback)
    {
        var plain = schema["anyOf"]?[0] ?? schema;
        var least = Math.Max(0, plain["minimum"]?.Deserialize<double>() ?? 0);
        JsonNode?[] picked = plain["enum"] is JsonArray choices ? [.. choices] : plain["type"]?.ToString() switch
        {
            "boolean" => [true, false],
            "integer" => [least + 1, least + 2],
            "number" =>
                [least + 0.25, least + 2, JsonNode.Parse($$"""{ "keys": { "0": {{least + 1}}, "3": {{least + 2}} } }""")],
            _ => ["#48c", "#48d"],
        };
        return [null, fallback, .. picked, .. Nudged(given)];
    }

    /// <summary>A copy for each number or colour in the value, with that one changed.</summary>
    private static IEnumerable<JsonNode?> Nudged(JsonNode? value) => value switch
    {
        JsonArray items => items.SelectMany((item, index) => Nudged(item).Take(6).Select(other =>
            With(items, copy => copy[index] = other))).Take(12),
        JsonObject members => members.SelectMany(member => Nudged(member.Value).Select(other =>
            With(members, copy => copy[member.Key] = other))),
        _ when value?.GetValueKind() == JsonValueKind.Number =>
            [value.Deserialize<double>() is var number && double.IsInteger(number) ? number + 1 : number * 0.9],
        _ => value?.ToString().StartsWith('#') == true ? ["#1c7"] : [],
    };

    private static JsonNode With(JsonNode original, Action<JsonNode> change)
    {
        var copy = original.DeepClone();
        change(copy);
        return copy;
    }

    private static JsonNode? Respell(JsonNode? value, List<string> ids) => value switch
    {
        JsonArray items => new JsonArray([.. items.Select(item => Respell(item, ids))]),
        JsonObject members => new JsonObject(members.Reverse().Select(member => KeyValuePair.Create(
            member.Key.ToUpperInvariant(),
            member.Key is "op" or "path" ? member.Value?.DeepClone() : Respell(member.Value, ids)))),
        _ when value?.GetValueKind() == JsonValueKind.Number => value.ToJsonString(),
        _ when ids.Contains(value?.ToString().Split('.')[0] ?? "") => $"renamed {value}",
        _ => value?.DeepClone(),
    };
}
