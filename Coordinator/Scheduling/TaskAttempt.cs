namespace RenderFarm.Coordinator.Scheduling;

/// <summary>How one worker's attempt at a task ended. One that was handed back or no longer wanted has none.</summary>
/// <param name="Seconds">As the worker measured it, or else how long the task was out.</param>
/// <param name="Cause">Why it is not done.</param>
internal sealed record TaskAttempt(
    ScheduledJob Job, JobTask Task, string WorkerId, AttemptOutcome Outcome, double Seconds, string? Cause = null);

internal enum AttemptOutcome
{
    Done,
    Failed,
    TimedOut,
    WorkerLost,
    InputLost,
    StoreFailed,
    JobAtFault,
}
