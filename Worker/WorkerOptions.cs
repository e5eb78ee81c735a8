using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Worker;

internal sealed record WorkerOptions
{
    /// <summary>Unique to this process, and safe in a queue's name.</summary>
    public required string Id { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The estimated bytes that running tasks may hold together. A larger task runs alone.</summary>
    public long Memory { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>The bytes of recently read blobs to keep, since neighbouring tasks read the same ones.</summary>
    public long CacheBytes { get; init; } = 128 << 20;

    public TimeSpan HeartbeatInterval { get; init; } = TimeSpan.FromSeconds(1);

    public ILogger Log { get; init; } = NullLogger.Instance;

    public JobEnvironment Jobs { get; init; } = JobEnvironment.Standard;

    /// <summary>Where input images are, if not in the store.</summary>
    public IInputFiles? Inputs { get; init; }
}
