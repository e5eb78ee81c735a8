using System.Text.Json.Nodes;
using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Parameters;

namespace RenderFarm.Tests.Conformance;

/// <summary>Whatever an operation declares to be legal either renders or is refused with a reason.</summary>
public sealed class ExtremeValueTests
{
    /// <summary>At their greatest these only take long.</summary>
    private static readonly string[] Efforts = ["iterations", "warmup", "grid", "maskSize", "particles", "temporal"];

    public static TheoryData<string> Operations => RecordedHashTests.Operations;

    [Theory]
    [MemberData(nameof(Operations))]
    public void Each_parameter_at_its_extremes_gives_finite_pixels_or_a_refusal(string name)
    {
        var uses = ConformanceCase.All.Where(use => use.Operation.Name == name).ToList();
        Assert.True(Renders(uses[0].Job(3, 5), uses[0].Frame));
        foreach (var (parameter, value) in Settings(uses[0].Operation))
        {
            // Many parameters count only beside another, as a case that gives them has it.
            var use = uses.Find(each => each.Definition["step"]?[parameter] is not null) ?? uses[0];
            foreach (var (width, height) in ((int, int)[])[(1, 1), (33, 17)])
            {
                var job = JsonNode.Parse(use.Job(width, height));
                job?["steps"]?.AsArray()[^1]?[parameter] = value.DeepClone();
                Renders($"{job?.ToJsonString()}", use.Frame);
            }
        }
    }

    internal static IEnumerable<(string Parameter, JsonNode Value)> Settings(Operation operation) =>
        from parameter in operation.Parameters
        from value in Extremes(parameter).Take(Efforts.Contains(parameter.Name) ? 1 : int.MaxValue)
        select (parameter.Name, value);

    /// <summary>False for a refusal. Any other fault, or a sample that is not finite, fails the test.</summary>
    private static bool Renders(string job, int frame)
    {
        try
        {
            ConformanceTests.Render(job, frame);
            return true;
        }
        catch (BadJobException refusal) when (!refusal.Message.Contains("NaN", StringComparison.Ordinal))
        {
            return false;
        }
        catch (Exception fault)
        {
            throw new InvalidOperationException(job, fault);
        }
    }

    private static JsonNode[] Extremes(Parameter parameter) => parameter.Type == "color"
        ? [-65504, "transparent", new JsonArray(65504, 0, -1, 0.5)]
        : [.. Extremes(parameter.Schema())];

    /// <summary>The least comes first. An object has one member at a time.</summary>
    private static IEnumerable<JsonNode> Extremes(JsonNode? schema) => schema switch
    {
        JsonObject form when form["anyOf"] is JsonArray forms => Extremes(forms[0]),
        JsonObject form when form["enum"] is JsonArray choices => choices.OfType<JsonNode>(),
        JsonObject form when form["minimum"] is { } least && form["maximum"] is { } greatest => [least, greatest],
        JsonObject form when $"{form["type"]}" == "boolean" => [false, true],
        JsonObject form when (int?)form["minItems"] is { } fewest => Extremes(form["items"]).Select(item =>
            new JsonArray([.. Enumerable.Range(0, Math.Max(fewest, 1)).Select(_ => item.DeepClone())])),
        JsonObject form when form["properties"] is JsonObject members =>
            from member in members
            from value in Extremes(member.Value)
            select new JsonObject { [member.Key] = value.DeepClone() },
        _ => [],
    };
}
