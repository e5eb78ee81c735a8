namespace RenderFarm.Coordinator.Scheduling;

/// <summary>What a pass's finished tasks have taken, as their workers measured it.</summary>
/// <param name="Seconds">Once the pass is whole, with those of the earlier passes of its chain.</param>
/// <param name="Bytes">In the store. A part that was computed twice counts twice.</param>
internal readonly record struct PassCost(double Seconds, long Bytes)
{
    /// <summary>About what a task costs in messages, beside its own time.</summary>
    private const double SecondsToIssue = 0.001;

    public PassCost With(TaskResult done) => new(Seconds + SecondsToIssue + done.Seconds, Bytes + done.Bytes);
}
