using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Planning;

/// <summary>How many tasks a job has, by stage.</summary>
internal sealed class TaskCensus
{
    /// <summary>
    /// Past this many passes, the frames that are left count as the later half of those seen. That is exact where
    /// frames are alike, and close where they share a simulation.
    /// </summary>
    private const int PassesCounted = 20_000;

    private const int OutputsAsOnePass = 16;

    private readonly Dictionary<Stage, long> _tasks = [];

    public long Total => _tasks.Values.Sum();

    public long this[Stage stage] => _tasks.GetValueOrDefault(stage);

    public static TaskCensus Of(JobPlan plan) =>
        Of(plan, plan.Frames.Count, Enumerable.Range(0, plan.Frames.Count).Select(plan.SegmentsAt));

    /// <summary>The tasks that are left where some files are whole, and no blob is.</summary>
    public static TaskCensus Beyond(JobPlan plan, RangeSet wholeFiles)
    {
        var positions = Enumerable.Range(0, plan.Frames.Count).Where(position => Unfinished(position).Any());
        return Of(plan, positions.Count(), positions.Select(
            position => Unfinished(position).SelectMany(output => output.SegmentsAt(position, plan.Frames))));

        IEnumerable<OutputPlan> Unfinished(int position) => plan.Outputs.Where(
            (output, index) => !wholeFiles.Contains((output.IsOneFile ? 0L : position) * plan.Outputs.Count + index));
    }

    private static TaskCensus Of(JobPlan plan, int frames, IEnumerable<IEnumerable<FileSegment>> segmentsByFrame)
    {
        using var segments = segmentsByFrame.GetEnumerator();
        var census = new TaskCensus();
        var seen = new HashSet<Pass>();
        Dictionary<Stage, long>? halfway = null;
        var (position, halfwayPosition) = (0, 0);

        // A frame takes time for each output, even where it adds no pass.
        long Effort() => seen.Count + (long)position * (1 + plan.Outputs.Count / OutputsAsOnePass);
        while ((Effort() < PassesCounted || position == halfwayPosition) && segments.MoveNext())
        {
            census.Count(segments.Current.Select(segment => segment.Pass), seen);
            position++;
            if (halfway is null && Effort() >= PassesCounted / 2)
            {
                (halfway, halfwayPosition) = (new(census._tasks), position);
            }
        }

        foreach (var stage in position < frames ? plan.Graph.Stages : [])
        {
            var perFrame = (double)(census[stage] - (halfway?.GetValueOrDefault(stage) ?? 0)) / (position - halfwayPosition);
            census._tasks[stage] = census[stage] + (long)Math.Round(perFrame * (frames - position));
        }

        return census;
    }

    private void Count(IEnumerable<Pass> goals, HashSet<Pass> seen)
    {
        var pending = new Stack<Pass>(goals);
        while (pending.TryPop(out var pass))
        {
            if (seen.Add(pass))
            {
                _tasks[pass.Stage] = this[pass.Stage] + pass.Parts;
                foreach (var need in pass.Needs())
                {
                    pending.Push(need);
                }
            }
        }
    }
}
