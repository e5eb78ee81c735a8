using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;

namespace RenderFarm.Coordinator.Running;

/// <summary>Follows the one job of a local render.</summary>
/// <param name="progressed">Told the tasks done and their total, after each turn.</param>
/// <param name="written">Told of each file once it is whole.</param>
internal class SingleJobKeeper(Action<long, long> progressed, Action<OutputFile> written) : IJobKeeper
{
    private readonly TaskCompletionSource<JobError?> _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Ends with the job: null where it completed, else why it failed.</summary>
    public Task<JobError?> Outcome => _outcome.Task;

    /// <summary>Whether the job failed by a fault of its own.</summary>
    public bool IsJobAtFault { get; private set; }

    /// <summary>Gives a scheduler that has not started what earlier runs of any job have left.</summary>
    public virtual void Restore(Scheduler scheduler)
    {
    }

    /// <summary>What an earlier run left of this job.</summary>
    public virtual SavedProgress Load(NewJob job) => SavedProgress.None;

    public virtual void PassChanged(string jobId, PassState pass)
    {
    }

    public virtual void PassDropped(string jobId, string folder)
    {
    }

    public void Attempted(TaskAttempt attempt)
    {
    }

    public virtual void Joined(ScheduledJob job, JoinResult result, int? frame)
    {
        foreach (var file in result.Files ?? [])
        {
            written(file);
        }
    }

    public virtual void Ended(ScheduledJob job, JobError? failure)
    {
        progressed(job.TasksDone, job.TasksTotal);
        IsJobAtFault = job.IsAtFault;
        _outcome.SetResult(failure);
    }

    /// <summary>With one worker there is nobody to blame, and what matters comes back as the job's failure.</summary>
    public void Troubled(ScheduledJob? job, string message)
    {
    }

    public void AfterJoin(JoinResult result)
    {
    }

    public void Close()
    {
    }

    public virtual void Commit(Scheduler scheduler)
    {
        foreach (var job in scheduler.Jobs)
        {
            progressed(job.TasksDone, job.TasksTotal);
        }
    }
}
