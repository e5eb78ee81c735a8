namespace RenderFarm.Contracts;

// A farm publishes these for every job, at least once each.

/// <summary>
/// The job is stored, and will end in <see cref="JobCompleted"/>, <see cref="JobFailed"/> or
/// <see cref="JobCancelled"/>.
/// </summary>
public sealed record JobAccepted(string JobId, string? SubmissionId);

/// <summary>A queued submission was not a sound job.</summary>
public sealed record JobRejected(string? SubmissionId, JobError[] Errors);

/// <summary>All that a frame adds to the job's outputs has been written.</summary>
/// <param name="Outputs">The frame's own files. One that holds the whole animation comes with its last frame.</param>
public sealed record FrameCompleted(string JobId, string? SubmissionId, int Frame, OutputFile[] Outputs);

/// <param name="Outputs">All of the job's files, or as many as fit in a message.</param>
/// <param name="OutputCount">How many there are in all. The HTTP API lists them in pages.</param>
public sealed record JobCompleted(string JobId, string? SubmissionId, OutputFile[] Outputs, long OutputCount);

public sealed record JobFailed(string JobId, string? SubmissionId, JobError[] Errors);

public sealed record JobCancelled(string JobId, string? SubmissionId);
