using System.Collections.Concurrent;
using System.Text.Json;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;

namespace RenderFarm.Coordinator.Watching;

/// <summary>
/// Keeps each job's <see cref="JobActivity"/>. It is saved twice a second, and at once when its job stops or meets
/// trouble. Pages read what is saved, so no number of them holds up the scheduler.
/// </summary>
internal sealed class ActivityLedger(StateDatabase database, TimeProvider clock)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<string, JobWatch> _watches = [];
    private readonly ConcurrentDictionary<string, double?> _secondsLeft = new();
    private long _lastSaved;
    private bool _isUrgent;

    /// <summary>A job's activity as JSON.</summary>
    public static string Read(Sql sql, string jobId) =>
        sql.Value("SELECT content FROM activities WHERE job = $1", jobId) as string ?? Pack(new JobActivity());

    /// <summary>Any thread may ask.</summary>
    public double? SecondsLeft(string jobId) => _secondsLeft.GetValueOrDefault(jobId);

    /// <summary>The job has entered the scheduler.</summary>
    public void Watch(ScheduledJob job)
    {
        Unwatch(job.Id);
        _watches[job.Id] = new JobWatch(job, Load(job.Id), clock.GetUtcNow());
    }

    /// <summary>The job has left the scheduler, if it was there.</summary>
    public void Unwatch(string jobId)
    {
        if (_watches.Remove(jobId, out var watch))
        {
            _secondsLeft.TryRemove(jobId, out _);
            Save(watch);
        }
    }

    public void Changed(string jobId, PassState pass) => _watches.GetValueOrDefault(jobId)?.Changed(pass);

    public void Attempted(TaskAttempt attempt)
    {
        _watches.GetValueOrDefault(attempt.Job.Id)?.Attempted(attempt, clock.GetUtcNow());
        _isUrgent |= attempt.Outcome != AttemptOutcome.Done;
    }

    public void FrameJoined(string jobId) => _watches.GetValueOrDefault(jobId)?.FrameJoined();

    /// <summary>Notes trouble that is no one task's, whether or not the job is in the scheduler.</summary>
    public void Troubled(string jobId, string cause)
    {
        var activity = _watches.GetValueOrDefault(jobId)?.Activity ?? Load(jobId);
        activity.Add(new Trouble(clock.GetUtcNow(), cause));
        Save(jobId, activity);
    }

    /// <summary>Keeps why a job failed, which a retry clears from the job itself, unless a task has just said it.</summary>
    public void Failed(string jobId, JobError error)
    {
        if (Load(jobId).Troubles.LastOrDefault()?.Cause != error.Message)
        {
            Troubled(jobId, error.Message);
        }
    }

    /// <summary>Writes what is due. The caller commits.</summary>
    public void Write(bool isLastTurn = false)
    {
        if (!isLastTurn && !_isUrgent && clock.GetElapsedTime(_lastSaved) < Interval)
        {
            return;
        }

        (_lastSaved, _isUrgent) = (clock.GetTimestamp(), false);
        foreach (var (id, watch) in _watches)
        {
            _secondsLeft[id] = watch.SecondsLeft(clock.GetUtcNow());
            if (watch.HasNews)
            {
                Save(watch);
            }
        }
    }

    private static string Pack(JobActivity activity) => JsonSerializer.Serialize(activity, ActivityJson.Default.JobActivity);

    private JobActivity Load(string jobId) =>
        database.Sql.Value("SELECT content FROM activities WHERE job = $1", jobId) is string saved
            ? JsonSerializer.Deserialize(saved, ActivityJson.Default.JobActivity) ?? new()
            : new();

    private void Save(JobWatch watch)
    {
        watch.Draw();
        watch.HasNews = false;
        Save(watch.Job.Id, watch.Activity);
    }

    private void Save(string jobId, JobActivity activity) => database.Begin(mustSurvivePowerCut: false).Run(
        "INSERT OR REPLACE INTO activities SELECT id, $2 FROM jobs WHERE id = $1", jobId, Pack(activity));
}
