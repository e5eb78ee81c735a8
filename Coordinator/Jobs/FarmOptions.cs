using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.Jobs;

internal sealed record FarmOptions
{
    public required string StateFolder { get; init; }

    /// <summary>Whether there is a broker to take replies and events.</summary>
    public bool HasBroker { get; init; }

    /// <summary>How long a job and its files are kept after it ends; null for ever.</summary>
    public TimeSpan? Retention { get; init; }

    /// <summary>The jobs that share the workers at once. The rest are only rows in the database.</summary>
    public int ActiveJobs { get; init; } = 128;

    public JobEnvironment Jobs { get; init; } = JobEnvironment.Standard;

    public SchedulerOptions Scheduling { get; init; } = new();
}
