using System.Diagnostics.Metrics;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.Monitoring;

/// <summary>The metrics that count what has happened since the coordinator started. No label holds a user's text.</summary>
internal sealed class FarmCounters : IDisposable
{
    private static readonly double[] TaskSeconds = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120, 600];

    private readonly Histogram<double> _taskTime;
    private readonly Counter<long> _retries;
    private readonly Counter<long> _jobsEnded;
    private readonly Counter<double> _joinTime;

    public FarmCounters()
    {
        _taskTime = Meter.CreateHistogram(
            "renderfarm.task.duration", "s", "The time that finished tasks took on their workers.", tags: null,
            new InstrumentAdvice<double> { HistogramBucketBoundaries = TaskSeconds });
        _retries = Meter.CreateCounter<long>(
            "renderfarm.task.retries", "{task}", "Attempts at tasks that came to nothing, by cause.");
        _jobsEnded = Meter.CreateCounter<long>("renderfarm.jobs.ended", "{job}", "Jobs that have ended, by how.");
        _joinTime = Meter.CreateCounter<double>(
            "renderfarm.join.cpu", "s", "The processor time spent on joining pieces into files.");
    }

    public Meter Meter { get; } = new(JobTrace.SourceName);

    public static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    /// <summary>Call it once something listens. A rate would miss the first event of a series that began with it.</summary>
    public void StartAtZero()
    {
        _joinTime.Add(0);
        foreach (var cause in Enum.GetValues<AttemptOutcome>().Where(IsRetried))
        {
            _retries.Add(0, Tag("cause", JobTrace.Label(cause)));
        }

        foreach (var state in (JobState[])[JobState.Completed, JobState.Failed, JobState.Cancelled])
        {
            _jobsEnded.Add(0, Tag("state", JobTrace.Label(state)));
        }
    }

    public void Attempted(TaskAttempt attempt)
    {
        if (attempt.Outcome == AttemptOutcome.Done)
        {
            var stage = attempt.Task.Pass.Pass.Stage;
            _taskTime.Record(attempt.Seconds, Tag("kind", stage.Kind), Tag("operation", stage.MainOperation));
        }
        else if (IsRetried(attempt.Outcome))
        {
            _retries.Add(1, Tag("cause", JobTrace.Label(attempt.Outcome)));
        }
    }

    public void Joined(JoinResult result) => _joinTime.Add(result.CpuSeconds);

    public void JobEnded(JobState state) => _jobsEnded.Add(1, Tag("state", JobTrace.Label(state)));

    public void Dispose() => Meter.Dispose();

    private static bool IsRetried(AttemptOutcome outcome) =>
        outcome is not (AttemptOutcome.Done or AttemptOutcome.JobAtFault);
}
