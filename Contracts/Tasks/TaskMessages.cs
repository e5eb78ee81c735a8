namespace RenderFarm.Contracts.Tasks;

/// <summary>One task: a part of one round of a stage, at a frame. Equal ids mean equal work, in any job.</summary>
/// <param name="Stage">The stage's content key.</param>
internal sealed record TaskId(string Stage, int Frame, int Round, long Part);

/// <summary>From the coordinator to one worker: tasks to run in order and report together.</summary>
/// <param name="JobKey">Where the job is in the store. Messages carry references, never jobs or pixels.</param>
/// <param name="TraceParent">The span that the tasks' spans belong under, if the job has a trace.</param>
internal sealed record RunBatch(Guid BatchId, string JobId, string JobKey, TaskId[] Tasks, string? TraceParent = null);

/// <summary>From the coordinator to one worker: these batches are no longer wanted.</summary>
internal sealed record DropBatches(Guid[] BatchIds);

/// <summary>From a worker to the coordinator: how each task of a batch ended.</summary>
internal sealed record BatchReport(Guid BatchId, string WorkerId, TaskResult[] Results);

/// <param name="Missing">For <see cref="TaskOutcome.InputLost"/>, the task whose blob is gone or damaged.</param>
internal sealed record TaskResult(
    TaskId Task, TaskOutcome Outcome, double Seconds = 0, JobError? Error = null, TaskId? Missing = null)
{
    /// <summary>The room that a finished task's blobs take in the store.</summary>
    public long Bytes { get; init; }

    /// <summary>For <see cref="TaskOutcome.StoreFailed"/>, whether freeing blobs would help.</summary>
    public bool IsStoreFull { get; init; }
}

internal enum TaskOutcome
{
    /// <summary>The task was handed back unfinished, through no fault.</summary>
    NotRun,

    Done,

    InputLost,

    /// <summary>The store is full or out of reach.</summary>
    StoreFailed,

    /// <summary>Something went wrong that may go right on another worker.</summary>
    Failed,

    /// <summary>The job itself is at fault, so that no worker could do better.</summary>
    JobAtFault,
}
