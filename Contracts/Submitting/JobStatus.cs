using System.Text.Json;
using System.Text.Json.Serialization;

namespace RenderFarm.Contracts;

[JsonConverter(typeof(JobStateConverter))]
public enum JobState
{
    Queued,
    Running,
    Paused,
    Completed,
    Failed,
    Cancelled,
}

/// <summary>A job as the HTTP API shows it.</summary>
public sealed record JobStatus
{
    public required string Id { get; init; }

    public string? Name { get; init; }

    public required JobState State { get; init; }

    public int Priority { get; init; }

    public long TasksDone { get; init; }

    public long TasksTotal { get; init; }

    public DateTimeOffset SubmittedAt { get; init; }

    public DateTimeOffset? StartedAt { get; init; }

    public DateTimeOffset? FinishedAt { get; init; }

    /// <summary>The jobs that it is still waiting for.</summary>
    public IReadOnlyList<string> After { get; init; } = [];

    /// <summary>The files that are whole so far, or the first of them where they are many.</summary>
    public IReadOnlyList<OutputFile> Outputs { get; init; } = [];

    public long OutputCount { get; init; }

    public IReadOnlyList<JobError> Errors { get; init; } = [];

    [JsonIgnore]
    public bool HasEnded => State is JobState.Completed or JobState.Failed or JobState.Cancelled;
}

/// <summary>Some jobs, newest first.</summary>
/// <param name="Next">The <c>cursor</c> of the next page, or null after the last.</param>
public sealed record JobPage(IReadOnlyList<JobStatus> Jobs, long? Next);

/// <summary>Some of a job's files, in the order in which they were finished.</summary>
/// <param name="Next">The <c>cursor</c> of the next page, or null after the last.</param>
public sealed record OutputPage(IReadOnlyList<OutputFile> Outputs, long? Next);

/// <summary>A worker as the HTTP API shows it.</summary>
/// <param name="State">ready, draining, stopped, unfit, set-aside or lost.</param>
/// <param name="Problem">Why an unfit worker takes no tasks.</param>
public sealed record WorkerStatus(
    string Id, string State, int Threads, int VectorBits, int TasksHeld, long TasksDone,
    DateTimeOffset LastSeen, string? Problem);

internal sealed class JobStateConverter() : JsonStringEnumConverter<JobState>(JsonNamingPolicy.CamelCase);
