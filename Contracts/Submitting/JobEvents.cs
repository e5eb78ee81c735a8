namespace RenderFarm.Contracts;

// A farm publishes these for every job, at least once each. A member that is added later must not be required.

/// <summary>
/// The job is stored, and will end in <see cref="JobCompleted"/>, <see cref="JobFailed"/> or
/// <see cref="JobCancelled"/>.
/// </summary>
public sealed record JobAccepted
{
    /// <summary>The farm's id for the job.</summary>
    public required string JobId { get; init; }

    /// <summary>The sender's id for the submission, where it had one.</summary>
    public string? SubmissionId { get; init; }
}

/// <summary>A queued submission was not a sound job.</summary>
public sealed record JobRejected
{
    /// <inheritdoc cref="JobAccepted.SubmissionId"/>
    public string? SubmissionId { get; init; }

    /// <summary>What is wrong with it.</summary>
    public IReadOnlyList<JobError> Errors { get; init; } = [];
}

/// <summary>All that a frame adds to the job's outputs has been written.</summary>
public sealed record FrameCompleted
{
    /// <inheritdoc cref="JobAccepted.JobId"/>
    public required string JobId { get; init; }

    /// <inheritdoc cref="JobAccepted.SubmissionId"/>
    public string? SubmissionId { get; init; }

    /// <summary>The frame's number.</summary>
    public int Frame { get; init; }

    /// <summary>The frame's own files. One that holds the whole animation comes with its last frame.</summary>
    public IReadOnlyList<OutputFile> Outputs { get; init; } = [];
}

/// <summary>Every file of the job is whole.</summary>
public sealed record JobCompleted
{
    /// <inheritdoc cref="JobAccepted.JobId"/>
    public required string JobId { get; init; }

    /// <inheritdoc cref="JobAccepted.SubmissionId"/>
    public string? SubmissionId { get; init; }

    /// <summary>All of the job's files, or as many as fit in a message.</summary>
    public IReadOnlyList<OutputFile> Outputs { get; init; } = [];

    /// <summary>How many files there are in all. The HTTP API lists them in pages.</summary>
    public long OutputCount { get; init; }
}

/// <summary>The job could not be finished. The farm keeps its progress for a retry.</summary>
public sealed record JobFailed
{
    /// <inheritdoc cref="JobAccepted.JobId"/>
    public required string JobId { get; init; }

    /// <inheritdoc cref="JobAccepted.SubmissionId"/>
    public string? SubmissionId { get; init; }

    /// <summary>The cause.</summary>
    public IReadOnlyList<JobError> Errors { get; init; } = [];

    /// <inheritdoc cref="JobStatus.IsJobAtFault"/>
    public bool IsJobAtFault { get; init; }
}

/// <summary>The job was cancelled, or deleted before its end.</summary>
public sealed record JobCancelled
{
    /// <inheritdoc cref="JobAccepted.JobId"/>
    public required string JobId { get; init; }

    /// <inheritdoc cref="JobAccepted.SubmissionId"/>
    public string? SubmissionId { get; init; }
}
