namespace RenderFarm.Coordinator.Scheduling;

/// <summary>What the scheduler asks of the world. None of these may wait, or call back into it.</summary>
internal interface ISchedulerEffects
{
    void Send(string workerId, RunBatch batch);

    void Send(string workerId, DropBatches drop);

    /// <summary>Answered later through <see cref="Scheduler.Joined"/>.</summary>
    void Join(JoinOrder order);

    /// <summary>Throws away the job's unfinished files.</summary>
    void Abandon(ScheduledJob job);

    /// <summary>Deletes a folder of blobs.</summary>
    void Free(string folder);
}

/// <summary>What the scheduler tells whoever keeps the jobs. None of these may call back into it.</summary>
internal interface IJobListener
{
    /// <summary>A pass that has blobs in the store has changed.</summary>
    void PassChanged(string jobId, PassState pass);

    void PassDropped(string jobId, string folder);

    /// <summary>A task has finished or failed. This comes before whatever follows from it.</summary>
    void Attempted(TaskAttempt attempt);

    /// <param name="frame">The frame that this has made whole, if any.</param>
    void Joined(ScheduledJob job, JoinResult result, int? frame);

    /// <summary>The job has left the scheduler. A failed one still holds its blobs.</summary>
    void Ended(ScheduledJob job, JobError? failure);

    /// <summary>Something went wrong that the scheduler is working around.</summary>
    void Troubled(ScheduledJob? job, string message);
}
