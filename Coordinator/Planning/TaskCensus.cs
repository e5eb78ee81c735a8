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

    public static TaskCensus Of(JobPlan plan)
    {
        var census = new TaskCensus();
        var seen = new HashSet<Pass>();
        Dictionary<Stage, long>? halfway = null;
        var (position, halfwayPosition) = (0, 0);

        // A frame takes time for each output, even where it adds no pass.
        long Effort() => seen.Count + (long)position * (1 + plan.Outputs.Count / OutputsAsOnePass);
        while (position < plan.Frames.Count && (Effort() < PassesCounted || position == halfwayPosition))
        {
            census.Count(plan.SegmentsAt(position++).Select(segment => segment.Pass), seen);
            if (halfway is null && Effort() >= PassesCounted / 2)
            {
                (halfway, halfwayPosition) = (new(census._tasks), position);
            }
        }

        foreach (var stage in position < plan.Frames.Count ? plan.Graph.Stages : [])
        {
            var perFrame = (double)(census[stage] - (halfway?.GetValueOrDefault(stage) ?? 0)) / (position - halfwayPosition);
            census._tasks[stage] = census[stage] + (long)Math.Round(perFrame * (plan.Frames.Count - position));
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
