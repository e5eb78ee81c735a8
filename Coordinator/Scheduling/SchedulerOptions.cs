namespace RenderFarm.Coordinator.Scheduling;

internal sealed record SchedulerOptions
{
    /// <summary>A worker that has been silent this long is taken for dead.</summary>
    public TimeSpan WorkerTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A batch that its worker's heartbeats have not listed for this long was lost on the way.</summary>
    public TimeSpan MessageTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>A batch that a live worker has held this long counts as failed.</summary>
    public TimeSpan TaskTimeout { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>No batch is a straggler before it is this old.</summary>
    public TimeSpan StragglerAge { get; init; } = TimeSpan.FromSeconds(2);

    public TimeSpan SetAsideFor { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>How long to wait before trying a full or absent store again; null fails the job instead.</summary>
    public TimeSpan? StoreRetry { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>Whether a file holds its blobs until it is whole. Without that, a crash would compute them again.</summary>
    public bool KeepsJoinedParts { get; init; } = true;

    /// <summary>About how much of the store one job's unfinished frames may fill. Four are always allowed.</summary>
    public long OpenFrameBytes { get; init; } = 8L << 30;

    /// <summary>How much of the store finished passes may fill, for later jobs.</summary>
    public long CacheBytes { get; init; }

    /// <summary>The bound is for each job, so that no small job waits behind another's large files.</summary>
    public int JoinsOfOneJob { get; init; } = 4;
}
