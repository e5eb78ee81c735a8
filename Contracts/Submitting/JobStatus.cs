using System.Text.Json.Serialization;

namespace RenderFarm.Contracts;

/// <summary>A job as the HTTP API shows it.</summary>
public sealed record JobStatus
{
    /// <summary>The farm's id for the job.</summary>
    public required string Id { get; init; }

    /// <summary>The job's own <c>name</c>.</summary>
    public string? Name { get; init; }

    /// <summary>Where it stands. To wait for its end, use <see cref="HasEnded"/>.</summary>
    public required JobState State { get; init; }

    /// <summary>From 0 to 100; higher goes first.</summary>
    public int Priority { get; init; }

    /// <summary>The width of its first output, in pixels.</summary>
    public int Width { get; init; }

    /// <summary>The height of its first output, in pixels.</summary>
    public int Height { get; init; }

    /// <summary>How many frames it renders; 1 for a still.</summary>
    public int FrameCount { get; init; }

    /// <summary>The operations of its steps, each once.</summary>
    public IReadOnlyList<string> Operations { get; init; } = [];

    /// <summary>How many of its tasks are finished.</summary>
    public long TasksDone { get; init; }

    /// <summary>Those of the tasks done that did not have to run, since earlier jobs had left their results.</summary>
    public long TasksReused { get; init; }

    /// <summary>How many tasks it has in all.</summary>
    public long TasksTotal { get; init; }

    /// <summary>An estimate from its recent pace, or null where it is not moving.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>When the farm accepted it.</summary>
    public DateTimeOffset SubmittedAt { get; init; }

    /// <summary>When its first task was issued.</summary>
    public DateTimeOffset? StartedAt { get; init; }

    /// <summary>When it ended. A retry clears this.</summary>
    public DateTimeOffset? FinishedAt { get; init; }

    /// <summary>The jobs that it is still waiting for.</summary>
    public IReadOnlyList<string> After { get; init; } = [];

    /// <summary>The files that are whole so far, or the first of them where they are many.</summary>
    public IReadOnlyList<OutputFile> Outputs { get; init; } = [];

    /// <summary>How many files are whole so far.</summary>
    public long OutputCount { get; init; }

    /// <summary>The size of all of those files.</summary>
    public long OutputBytes { get; init; }

    /// <summary>Why it failed.</summary>
    public IReadOnlyList<JobError> Errors { get; init; } = [];

    /// <summary>Whether it failed by a fault of its own, such as a damaged input image, that a retry cannot mend.</summary>
    public bool IsJobAtFault { get; init; }

    /// <summary>Whether nothing more will happen to it unless it is retried, in a newer farm's states too.</summary>
    [JsonIgnore]
    public bool HasEnded =>
        State is JobState.Completed or JobState.Failed or JobState.Cancelled || FinishedAt is not null;
}

/// <summary>Some of a farm's jobs.</summary>
public sealed record JobPage
{
    /// <summary>Newest first.</summary>
    public IReadOnlyList<JobStatus> Jobs { get; init; } = [];

    /// <summary>The <c>cursor</c> of the next page, or null after the last.</summary>
    public long? Next { get; init; }
}

/// <summary>Some of a job's files.</summary>
public sealed record OutputPage
{
    /// <summary>In the order in which they were finished.</summary>
    public IReadOnlyList<OutputFile> Outputs { get; init; } = [];

    /// <inheritdoc cref="JobPage.Next"/>
    public long? Next { get; init; }
}
