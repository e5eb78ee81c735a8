using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// Decides what the end of a task means, and whose fault it was. Each method returns the error that ends the job, or
/// null where the job goes on.
/// </summary>
internal sealed class TaskVerdicts(SchedulerOptions options, WorkerRoster workers, IJobListener listener)
{
    private const int FailuresToGiveUp = 3;
    private const int DeathsToGiveUp = 4;
    private const int LostInputsToGiveUp = 50;

    public JobError? Apply(Batch batch, JobTask task, TaskResult result, DateTimeOffset now)
    {
        // Whatever went wrong for a task that nobody waits for does not matter.
        if (!task.IsWanted)
        {
            return null;
        }

        batch.Job.IsAtFault |= result.Outcome == TaskOutcome.JobAtFault;
        var error = result.Error ?? ErrorOf(task, "no cause was given");
        if (OutcomeOf(result) is { } outcome)
        {
            Tell(batch, task, outcome, result.Seconds, outcome switch
            {
                AttemptOutcome.Done => null,
                AttemptOutcome.InputLost => "one of its inputs is lost or damaged",
                _ => error.Message,
            });
        }

        return result.Outcome switch
        {
            TaskOutcome.Done => Done(batch, task, result, now),
            TaskOutcome.InputLost => InputLost(batch, task, result.Missing),
            TaskOutcome.StoreFailed => StoreFailed(batch, task, error.Message, now),
            TaskOutcome.Failed => Failed(batch, task, error.Message, now),
            TaskOutcome.JobAtFault => error,
            _ => null,
        };
    }

    public JobError? TimedOut(Batch batch, JobTask task, DateTimeOffset now)
    {
        if (!task.IsWanted)
        {
            return null;
        }

        var cause = $"it did not finish in {options.TaskTimeout.TotalSeconds} s";
        Tell(batch, task, AttemptOutcome.TimedOut, (now - batch.Sent).TotalSeconds, cause);
        return Failed(batch, task, cause, now);
    }

    public JobError? WorkerDied(Batch batch, JobTask task)
    {
        if (!task.IsWanted)
        {
            return null;
        }

        var seconds = Math.Max(0, (batch.Worker.LastSeen - batch.Sent).TotalSeconds);
        Tell(batch, task, AttemptOutcome.WorkerLost, seconds, "its worker fell silent");

        // A worker that was long silent before it was sent the task did not die of it. When the broker stops, workers
        // are given up one after another, and a task may visit several.
        if (batch.Sent - batch.Worker.LastSeen > options.WorkerTimeout / 2)
        {
            return null;
        }

        var deaths = batch.Job.TroubleOf(task).DiedOn;
        deaths.Add(batch.Worker.Id);
        if (deaths.Count < DeathsToGiveUp || !batch.RunsAlone)
        {
            return null;
        }

        listener.Troubled(batch.Job, $"{task} is taken out of circulation");
        return ErrorOf(
            task, $"{task} keeps killing its worker, perhaps for lack of memory: {string.Join(", ", deaths)} died");
    }

    private static JobError ErrorOf(JobTask task, string message) => new(task.Pass.Pass.Stage.Origin.Path, message);

    private static AttemptOutcome? OutcomeOf(TaskResult result) => result.Outcome switch
    {
        TaskOutcome.Done => AttemptOutcome.Done,
        TaskOutcome.InputLost => AttemptOutcome.InputLost,
        TaskOutcome.StoreFailed => AttemptOutcome.StoreFailed,
        TaskOutcome.Failed => AttemptOutcome.Failed,
        TaskOutcome.JobAtFault => AttemptOutcome.JobAtFault,
        _ => null,
    };

    private void Tell(Batch batch, JobTask task, AttemptOutcome outcome, double seconds, string? cause) =>
        listener.Attempted(new TaskAttempt(batch.Job, task, batch.Worker.Id, outcome, seconds, cause));

    private JobError? Done(Batch batch, JobTask task, TaskResult result, DateTimeOffset now)
    {
        foreach (var other in batch.Job.FindTrouble(task)?.FailedOn.Distinct().Where(id => id != batch.Worker.Id) ?? [])
        {
            workers.Blame(other, now);
        }

        batch.Worker.TasksDone++;
        batch.Worker.Timed(result.Seconds, batch.Job.UsualSeconds(task));
        task.Pass.Cost = task.Pass.Cost.With(result);
        batch.Job.Complete(task, result.Seconds);
        return null;
    }

    private JobError? InputLost(Batch batch, JobTask task, TaskId? missing)
    {
        var folder = missing is null ? null : BlobKeys.PassFolder(missing);
        var input = task.Pass.Needs.Find(need => need.Folder == folder);
        if (missing is null || input is null)
        {
            return ErrorOf(task, $"{task} read {folder}, which it does not say that it needs");
        }

        // A task that was sent before the input was last rebuilt may have missed the blob that has been replaced.
        if (input.WholeAt > batch.Epoch || !input.Done.Contains(missing.Part))
        {
            return null;
        }

        listener.Troubled(batch.Job, $"a blob of {new JobTask(input, missing.Part)} is lost, and is computed again");
        batch.Job.Progress.Lose(input, missing.Part);
        return ++batch.Job.TroubleOf(task).InputsLost < LostInputsToGiveUp
            ? null
            : ErrorOf(task, $"the store keeps losing or damaging {folder}");
    }

    private JobError? StoreFailed(Batch batch, JobTask task, string cause, DateTimeOffset now)
    {
        if (options.StoreRetry is not { } wait)
        {
            return ErrorOf(task, $"cannot use the store: {cause}");
        }

        if (batch.Worker.RestsUntil <= now)
        {
            listener.Troubled(batch.Job, $"worker {batch.Worker.Id} cannot use the store, and will try again: {cause}");
        }

        batch.Worker.RestsUntil = now + wait;
        return null;
    }

    private JobError? Failed(Batch batch, JobTask task, string cause, DateTimeOffset now)
    {
        var failedOn = batch.Job.TroubleOf(task).FailedOn;
        failedOn.Add(batch.Worker.Id);
        listener.Troubled(batch.Job, $"{task} failed on worker {batch.Worker.Id}: {cause}");
        var failsEverywhere = failedOn.Distinct().Count() >= FailuresToGiveUp
            || workers.Available(now).TrueForAll(worker => failedOn.Contains(worker.Id));
        return failedOn.Count >= FailuresToGiveUp && failsEverywhere
            ? ErrorOf(task, $"{task} failed {failedOn.Count} times, last on worker {batch.Worker.Id} at {now:u}: {cause}")
            : null;
    }
}
