namespace RenderFarm.Contracts;

/// <summary>A worker as the HTTP API shows it.</summary>
public sealed record WorkerStatus
{
    /// <summary>New for each process.</summary>
    public required string Id { get; init; }

    /// <summary>ready, draining, drained, stopped, unfit, set-aside or lost. A newer farm may have more.</summary>
    public required string State { get; init; }

    /// <summary>Whether an operator has drained it, whatever its state.</summary>
    public bool IsDrained { get; init; }

    /// <summary>How many tasks it runs at once.</summary>
    public int Threads { get; init; }

    /// <summary>The width of its processor's vectors; 0 where it has none.</summary>
    public int VectorBits { get; init; }

    /// <summary>The tasks that it has been sent and has not reported.</summary>
    public int TasksHeld { get; init; }

    /// <summary>The tasks that it has finished since the coordinator started.</summary>
    public long TasksDone { get; init; }

    /// <summary>How fast it has finished tasks lately.</summary>
    public double TasksPerSecond { get; init; }

    /// <summary>The pixels of those tasks, roughly.</summary>
    public double PixelsPerSecond { get; init; }

    /// <summary>When its last heartbeat came.</summary>
    public DateTimeOffset LastSeen { get; init; }

    /// <summary>Why an unfit worker takes no tasks.</summary>
    public string? Problem { get; init; }
}
