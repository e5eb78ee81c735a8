using System.Text.Json;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;
using RenderFarm.Coordinator.Watching;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>What a user can do to a job.</summary>
internal enum JobAction
{
    Cancel,
    Pause,
    Resume,
    Retry,
}

/// <summary>
/// The state machine: every change of a job's state, and all that follows from it. It runs on the scheduler's thread.
/// <code>
/// queued → running → completed
///   ↕  ↘      ↓   ↘
/// paused → cancelled  failed      retry takes cancelled and failed back to queued
/// </code>
/// </summary>
internal sealed class JobLifecycle(
    StateDatabase database, Scheduler scheduler, ProgressLedger ledger, ActivityLedger activity, Outbox outbox,
    TimeProvider clock, JobJournal journal)
{
    /// <summary>Whether the set of jobs that may run has changed since this was last cleared.</summary>
    public bool HasNews { get; set; } = true;

    private Sql Sql => database.Begin();

    /// <summary>Stores a job, or finds the one that the same submission has already made.</summary>
    /// <returns>The job's id, or else why it is refused.</returns>
    public (string? JobId, List<JobError> Errors) Accept(NewJob job, Submission submission, Limits limits)
    {
        if (AnswerRepeat(submission) is { } earlier)
        {
            return (earlier, []);
        }

        var after = job.Plan.Settings.After;
        var errors = after.Index().Where(awaited => Sql.StateOf(awaited.Item) is null)
            .Select(awaited => new JobError(
                $"$.{JobFields.After.Name}[{awaited.Index}]", $"there is no job '{awaited.Item}'"))
            .ToList();
        if (Sql.Number("SELECT count(*) FROM jobs WHERE state IN ('Queued', 'Running', 'Paused')") >= limits.UnfinishedJobs)
        {
            errors.Add(new JobError("$", $"the farm is at its limit of {limits.UnfinishedJobs} unfinished jobs"));
        }

        if (errors.Count > 0)
        {
            return (null, errors);
        }

        Sql.AddJob(job, clock.GetUtcNow(), submission.Id, submission.Key);

        // Its uploads were to be removed had it never got this far.
        Sql.Run("DELETE FROM cleanups WHERE folder = $1", BlobKeys.JobFolder(job.Id));
        foreach (var awaited in after.Where(id => Sql.StateOf(id) != JobState.Completed))
        {
            Sql.Run("INSERT OR IGNORE INTO waits VALUES ($1, $2)", job.Id, awaited);
        }

        journal.Changed(job.Id, JobState.Queued);
        outbox.Accepted(job.Id, submission);
        HasNews = true;
        FailIfWaitingInVain(job.Id);
        return (job.Id, []);
    }

    /// <summary>The job that a submission has already made, whose sender is then answered again; or null.</summary>
    public string? AnswerRepeat(Submission submission)
    {
        var id = database.Sql.Value("SELECT id FROM jobs WHERE submission_key = $1", submission.Key) as string;
        if (id is not null)
        {
            outbox.Accepted(id, submission);
        }

        return id;
    }

    /// <summary>False where the job's state does not allow it. Asking for what is already so changes nothing.</summary>
    public bool Apply(string id, JobAction action)
    {
        switch (action, Sql.StateOf(id))
        {
            case (JobAction.Cancel, JobState.Queued or JobState.Running or JobState.Paused):
                End(id, JobState.Cancelled, null);
                return true;
            case (JobAction.Pause, JobState.Queued or JobState.Running):
                Move(id, JobState.Paused);
                return true;
            case (JobAction.Retry, JobState.Cancelled):
                // Its blobs went with it. What its whole files are worth is counted once it has a plan again.
                Sql.Run("UPDATE jobs SET tasks_done = 0, tasks_reused = 0 WHERE id = $1", id);
                Move(id, JobState.Queued);
                FailIfWaitingInVain(id);
                return true;
            case (JobAction.Resume, JobState.Paused) or (JobAction.Retry, JobState.Failed):
                Move(id, JobState.Queued);
                FailIfWaitingInVain(id);
                return true;
            case (JobAction.Cancel, JobState.Cancelled) or (JobAction.Pause, JobState.Paused):
            case (JobAction.Resume, JobState.Queued or JobState.Running):
                return true;
            default:
                return false;
        }
    }

    /// <summary>False where the job has completed, or there is none. One that has failed may yet be retried.</summary>
    public bool SetPriority(string id, int priority)
    {
        scheduler.Jobs.FirstOrDefault(job => job.Id == id)?.Priority = priority;
        HasNews = true;
        return Sql.Run("UPDATE jobs SET priority = $2 WHERE id = $1 AND state != 'Completed'", id, priority) > 0;
    }

    /// <summary>A task of the job has been issued.</summary>
    public void Started(string id) => database.Begin(mustSurvivePowerCut: false).Run(
        "UPDATE jobs SET state = 'Running', started_at = coalesce(started_at, $2) WHERE id = $1 AND state = 'Queued'",
        id, clock.GetUtcNow());

    /// <summary>Ends a job, and with it any that wait for it in vain. A chain of those may be long.</summary>
    public void End(string id, JobState state, JobError? error)
    {
        var ending = new Queue<(string Id, JobState State, JobError? Error)>([(id, state, error)]);
        while (ending.TryDequeue(out var job))
        {
            if (Sql.StateOf(job.Id) is not (JobState.Queued or JobState.Running or JobState.Paused))
            {
                continue;
            }

            Move(job.Id, job.State, job.Error);
            outbox.Ended(job.Id);
            if (job.State == JobState.Completed)
            {
                Sql.Run("DELETE FROM waits WHERE awaited = $1", job.Id);
            }

            foreach (var waiting in Sql.Texts("SELECT job FROM waits WHERE awaited = $1", job.Id))
            {
                ending.Enqueue((waiting, JobState.Failed, WaitedInVain(job.Id)));
            }
        }
    }

    /// <summary>Removes a job and its files, cancelling it first if need be. False where there is no such job.</summary>
    public bool Delete(string id)
    {
        End(id, JobState.Cancelled, null);
        ReleaseBlobs(id);
        if (Sql.Run("DELETE FROM jobs WHERE id = $1", id) == 0)
        {
            return false;
        }

        CleanUpIfDeleted(id);
        return true;
    }

    /// <summary>Deletes an expired job, unless it has just been retried.</summary>
    public void DeleteIfEnded(string id)
    {
        if (Sql.FindJob(id, mostOutputs: 0)?.HasEnded == true)
        {
            Delete(id);
        }
    }

    /// <summary>Has a deleted job's folders removed. A write that was under way may bring them back.</summary>
    public void CleanUpIfDeleted(string id)
    {
        if (database.Sql.StateOf(id) is null)
        {
            CleanUpLater(FarmOutputFolder.Of(id), TimeSpan.Zero);
            CleanUpLater(BlobKeys.JobFolder(id), TimeSpan.Zero);
        }
    }

    /// <summary>A request that came after the deleting had started still stands.</summary>
    public void CleanedUp(string folder, DateTimeOffset started) =>
        Sql.Run("DELETE FROM cleanups WHERE folder = $1 AND not_before < $2", folder, started);

    public void CleanUpLater(string folder, TimeSpan delay) =>
        Sql.Run("INSERT OR REPLACE INTO cleanups VALUES ($1, $2)", folder, clock.GetUtcNow() + delay);

    /// <summary>The job has been put in the scheduler.</summary>
    public void Scheduled(ScheduledJob job)
    {
        ledger.Note(job);
        activity.Watch(job);
    }

    /// <summary>Takes a job out of the scheduler with its progress saved, and leaves its state as it is.</summary>
    public void Unschedule(string id)
    {
        if (scheduler.Jobs.FirstOrDefault(job => job.Id == id) is { } scheduled)
        {
            ledger.Note(scheduled);
            scheduler.Remove(scheduled);
        }

        ledger.Write(scheduler.Jobs);
        activity.Unwatch(id);
    }

    private static JobError WaitedInVain(string awaited) =>
        new($"$.{JobFields.After.Name}", $"it waits for job '{awaited}', which has failed, been cancelled or been deleted");

    private void Move(string id, JobState state, JobError? error = null)
    {
        var hasEnded = state is JobState.Completed or JobState.Failed or JobState.Cancelled;
        Sql.Run(
            "UPDATE jobs SET state = $2, errors = $3, finished_at = $4 WHERE id = $1",
            id, state, JsonSerializer.Serialize<JobError[]>(error is null ? [] : [error], JsonSerializerOptions.Web),
            hasEnded ? clock.GetUtcNow() : null);
        Unschedule(id);
        HasNews = true;
        if (error is not null)
        {
            activity.Failed(id, error);
        }

        // A failed job keeps its blobs, so that a retry does only what is left.
        if (state is JobState.Completed or JobState.Cancelled)
        {
            ReleaseBlobs(id);
        }

        journal.Changed(id, state, error);
    }

    private void ReleaseBlobs(string id)
    {
        Sql.Run("DELETE FROM passes WHERE job = $1", id);
        scheduler.Holds.ReleaseAll(id);
    }

    private void FailIfWaitingInVain(string id)
    {
        var awaited = Sql.Texts("SELECT awaited FROM waits WHERE job = $1", id);
        if (awaited.Find(other => Sql.StateOf(other) is null or JobState.Failed or JobState.Cancelled) is { } ended)
        {
            End(id, JobState.Failed, WaitedInVain(ended));
        }
    }
}
