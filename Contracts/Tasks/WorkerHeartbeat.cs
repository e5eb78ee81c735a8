namespace RenderFarm.Contracts.Tasks;

/// <summary>From a worker to the coordinator, about once a second. The first one announces the worker.</summary>
/// <param name="WorkerId">New for each process, and part of its queue's name.</param>
/// <param name="Sequence">Rises with each heartbeat, so that a late or repeated one can be told.</param>
/// <param name="Batches">The batches that the worker holds, running or waiting.</param>
/// <param name="Problem">Why the worker is <see cref="WorkerCondition.Unfit"/>.</param>
/// <param name="FarmId">The mark that the worker finds in its store.</param>
internal sealed record WorkerHeartbeat(
    string WorkerId,
    long Sequence,
    int EngineVersion,
    int Threads,
    int VectorBits,
    WorkerCondition Condition,
    Guid[] Batches,
    string? Problem = null,
    string? FarmId = null);

/// <summary>From the coordinator to one worker, for each heartbeat: why it gets no tasks.</summary>
internal sealed record WorkerRefused(string Reason);

internal enum WorkerCondition
{
    Ready,

    /// <summary>Finishing the tasks that it has started, and taking no more.</summary>
    Draining,

    Stopped,

    /// <summary>Running, and unable to take tasks.</summary>
    Unfit,
}
