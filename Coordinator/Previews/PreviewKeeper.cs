using System.Collections.Concurrent;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.Previews;

/// <summary>Stands between the scheduler and the farm's keeper, which so never hears of a preview.</summary>
internal sealed class PreviewKeeper(IJobKeeper farm) : IJobKeeper
{
    /// <summary>The previews that someone waits for, by id. Each ends with why it failed, or with null.</summary>
    public ConcurrentDictionary<string, TaskCompletionSource<JobError?>> Awaited { get; } = [];

    public void PassChanged(string jobId, PassState pass) => For(jobId)?.PassChanged(jobId, pass);

    public void PassDropped(string jobId, string folder) => For(jobId)?.PassDropped(jobId, folder);

    public void Attempted(TaskAttempt attempt) => For(attempt.Job.Id)?.Attempted(attempt);

    public void Joined(ScheduledJob job, JoinResult result, int? frame) => For(job.Id)?.Joined(job, result, frame);

    public void Ended(ScheduledJob job, JobError? failure)
    {
        For(job.Id)?.Ended(job, failure);
        Awaited.GetValueOrDefault(job.Id)?.TrySetResult(failure);
    }

    /// <summary>A preview's trouble is with a worker or the store, so the operator should still read of it.</summary>
    public void Troubled(ScheduledJob? job, string message) =>
        farm.Troubled(job is not null && PreviewId.Is(job.Id) ? null : job, message);

    public void Commit(Scheduler scheduler) => farm.Commit(scheduler);

    public void AfterJoin(JoinResult result) => For(result.Order.Job.Id)?.AfterJoin(result);

    public void Close() => farm.Close();

    private IJobKeeper? For(string jobId) => PreviewId.Is(jobId) ? null : farm;
}
