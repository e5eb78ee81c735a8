using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Planning;

/// <summary>A plan as JSON.</summary>
internal static class PlanReport
{
    public static JsonObject Of(JobPlan plan) => new()
    {
        ["name"] = plan.Settings.Name,
        ["width"] = plan.Settings.Width,
        ["height"] = plan.Settings.Height,
        ["frames"] = new JsonArray([.. plan.Settings.Frames.Select(frame => (JsonNode)frame)]),
        ["loop"] = plan.Settings.Loop,
        ["tasks"] = plan.Census.Total,
        ["outputs"] = new JsonArray([.. plan.Outputs.Select(output => Describe(output, plan))]),
        ["memory"] = plan.TaskMemory,
        ["storage"] = plan.FrameBytes,
        ["outputBytes"] = plan.OutputBytes,
        ["steps"] = new JsonArray([.. plan.Graph.Job.Steps.Select(Describe)]),
        ["stages"] = new JsonArray([.. plan.Graph.Stages.Select(stage => Describe(stage, plan))]),
    };

    private static JsonObject Describe(OutputPlan output, JobPlan plan) => new JsonObject
    {
        ["path"] = output.Path,
        ["from"] = output.StepId,
        ["format"] = output.Format,
        ["depth"] = output.Depth,
        ["width"] = output.Shape.Width,
        ["height"] = output.Shape.Height,
        ["channels"] = output.Shape.Channels,
        ["files"] = output.IsOneFile ? 1 : plan.Frames.Count,
    };

    private static JsonObject Describe(CompiledStep step) => new JsonObject
    {
        ["id"] = step.Id,
        ["op"] = step.Operation.Name,
        ["width"] = step.Image.Shape.Width,
        ["height"] = step.Image.Shape.Height,
        ["channels"] = step.Image.Shape.Channels,
        ["wrap"] = JobFields.Wrapping.ToJson(step.Image.Shape.Wrap),
        ["animated"] = step.Image.IsAnimated,
        ["border"] = step.Border,
        ["details"] = step.Details.DeepClone(),
    };

    private static JsonObject Describe(Stage stage, JobPlan plan) => new JsonObject
    {
        ["kind"] = stage.Kind,
        ["for"] = stage.Origin.Path,
        ["op"] = stage.Origin.Operation,
        ["tasks"] = plan.Census[stage],
        ["memory"] = JobPlan.MemoryOf(stage),
    };
}
