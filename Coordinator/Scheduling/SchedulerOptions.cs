namespace RenderFarm.Coordinator.Scheduling;

internal sealed record SchedulerOptions
{
    /// <summary>A worker that has been silent this long is taken for dead.</summary>
    public TimeSpan WorkerTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A batch that its worker's heartbeats have not listed for this long was lost on the way.</summary>
    public TimeSpan MessageTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>A batch that a live worker has held this long counts as failed.</summary>
    public TimeSpan TaskTimeout { get; init; } = TimeSpan.FromMinutes(30);

    public TimeSpan SetAsideFor { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>How long to wait before trying a full or absent store again; null fails the job instead.</summary>
    public TimeSpan? StoreRetry { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How long a file may keep failing, in a store that works and has room, before its job fails.</summary>
    public TimeSpan JoinPatience { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Whether a file holds its blobs until it is whole. Without that, a crash would compute them again.</summary>
    public bool KeepsJoinedParts { get; init; } = true;

    /// <summary>
    /// About how much of the store one job's unfinished frames may fill, for each 32 threads of the farm. Four frames
    /// are always allowed.
    /// </summary>
    public long OpenFrameBytes { get; init; } = 8L << 30;

    /// <summary>How much of the store finished passes may fill, for later jobs.</summary>
    public long CacheBytes { get; init; }

    /// <summary>Of the coordinator's machine.</summary>
    public int Cores { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// A join mostly waits for the disk, so a core serves several. The bound is for each job, so that no small job
    /// waits behind another's large files.
    /// </summary>
    public int JoinsOfOneJob => Math.Clamp(4 * (Cores - 1), 4, 64);

    /// <summary>Joins and deletes block their threads. Unbounded, they would starve the handling of heartbeats.</summary>
    public int StoreWorkAtOnce => JoinsOfOneJob + 8;
}
