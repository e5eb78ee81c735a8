using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Planning;

/// <summary>Accepts or refuses a job before any work is done.</summary>
internal static class Planner
{
    /// <summary>Names are checked one by one for this many frames, which keeps a long job quick to accept.</summary>
    private const int FramesChecked = 2000;

    /// <summary>With many outputs, fewer frames are checked.</summary>
    private const int NamesChecked = 20_000;

    /// <param name="errors">Faults that were found while reading the document.</param>
    /// <exception cref="BadJobException">With those faults and all others.</exception>
    public static JobPlan Plan(JsonObject document, JobEnvironment environment, IOutputFolder folder, List<JobError> errors)
    {
        var plan = new JobPlan(JobGraph.Build(document, environment, errors));
        CheckMemory(plan, environment.Limits, errors);
        CheckPaths(plan, folder, errors);
        return errors.Count == 0 ? plan : throw new BadJobException([.. errors.Distinct()]);
    }

    private static void CheckMemory(JobPlan plan, Limits limits, List<JobError> errors)
    {
        foreach (var stage in plan.Graph.Stages.Where(stage => JobPlan.MemoryOf(stage) > limits.TaskMemory))
        {
            var isTileAtFault = stage is TiledStage && stage.RequestedTile is not null;
            errors.Add(new JobError(
                isTileAtFault ? $"$.{JobFields.Tile.Name}" : stage.Origin.Path,
                $"one task of {stage.Origin.Operation} would need {ByteSize.Format(JobPlan.MemoryOf(stage))} of memory, "
                + $"more than the limit of {ByteSize.Format(limits.TaskMemory)}"));
        }
    }

    private static void CheckPaths(JobPlan plan, IOutputFolder folder, List<JobError> errors)
    {
        // Names that differ by letter case alone are one file on Windows and macOS.
        var writers = new Dictionary<string, OutputPlan>(StringComparer.OrdinalIgnoreCase);
        var framesChecked = Math.Clamp(NamesChecked / Math.Max(1, plan.Outputs.Count), 2, FramesChecked);
        foreach (var output in plan.Outputs)
        {
            var paths = plan.Frames.Take(output.IsOneFile ? 1 : framesChecked)
                .Select(frame => output.IsOneFile ? output.Path : FramePath.Format(output.Path, frame));
            var reasons = paths.Select(path => Refuse(path, output)).Prepend(output.FindObstacle());
            if (reasons.FirstOrDefault(reason => reason is not null) is { } refusal)
            {
                errors.Add(new JobError($"{output.JsonPath}.{JobFields.Path.Name}", refusal));
            }
        }

        foreach (var (path, output) in writers)
        {
            for (var above = Path.GetDirectoryName(path);
                above is not null && plan.Outputs.Count > 1;
                above = Path.GetDirectoryName(above))
            {
                if (writers.TryGetValue(above, out var other))
                {
                    var clash = $"needs a folder where {other.JsonPath} writes a file";
                    errors.Add(new JobError($"{output.JsonPath}.{JobFields.Path.Name}", clash));
                }
            }
        }

        string? Refuse(string path, OutputPlan output) => folder.Refuse(path)
            ?? (writers.TryAdd(Path.GetFullPath(path), output)
                ? null
                : $"'{path}' is also written by {writers[Path.GetFullPath(path)].JsonPath}");
    }
}
