using System.CommandLine;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Cli.Jobs;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Cli.Commands;

internal static class PlanCommand
{
    private const int FramesShown = 12;

    public static Command Create(Terminal terminal, CancellationToken interrupt)
    {
        var command = new Command("plan", "Checks a job and explains how it would be rendered.");
        var job = new JobOptions(command);
        var json = new JsonOption(command);
        command.SetAction(parsed =>
        {
            var environment = job.Environment(parsed, terminal);
            var errors = new List<JobError>();
            var document = job.Read(parsed, terminal, environment, errors, interrupt);
            var plan = Planner.Plan(document, environment, new LocalOutputFolder(terminal.WorkingFolder), errors);
            if (json.IsSet(parsed))
            {
                terminal.WriteJson(PlanReport.Of(plan));
            }
            else
            {
                Explain(plan).ToList().ForEach(line => terminal.Out.WriteLine(Terminal.Printable(line)));
            }
        });
        return command;
    }

    private static IEnumerable<string> Explain(JobPlan plan)
    {
        var frames = plan.Settings.Frames;
        var more = frames.Count > FramesShown ? $" ... {frames[^1]}" : "";
        yield return $"Size     {plan.Settings.Width}x{plan.Settings.Height}";
        yield return $"Frames   {frames.Count}: {string.Join(' ', frames.Take(FramesShown))}{more}";
        yield return $"Tasks    {plan.Census.Total}, each with up to {ByteSize.Format(plan.TaskMemory)} of memory";
        yield return $"Storage  up to {ByteSize.Format(plan.FrameBytes)} for a frame in progress";
        yield return $"Files    {ByteSize.Format(plan.OutputBytes)} before compression";
        foreach (var step in plan.Graph.Job.Steps)
        {
            var shape = step.Image.Shape;
            yield return $"Step     {step.Id}: {step.Operation.Name}, {shape.Width}x{shape.Height}x{shape.Channels}, "
                + $"wrap {JobFields.Wrapping.ToJson(shape.Wrap)}, border {step.Border}";
            foreach (var (name, detail) in step.Details)
            {
                yield return $"           {name}: {(detail is JsonArray list ? $"{list.Count}" : detail?.ToJsonString())}";
            }
        }

        foreach (var stage in plan.Graph.Stages)
        {
            yield return $"Stage    {stage.Kind} for {stage.Origin.Path} ({stage.Origin.Operation}): "
                + $"{plan.Census[stage]} tasks";
        }

        foreach (var output in plan.Outputs)
        {
            yield return $"Output   {output.Path}: {output.Depth}-bit {output.Format} from {output.StepId}";
        }
    }
}
