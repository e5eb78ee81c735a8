namespace RenderFarm.Contracts;

/// <summary>
/// Asks a farm for a job. Send it to <see cref="QueueName"/> or publish it; as a request it is answered with
/// <see cref="JobAccepted"/> or <see cref="JobRejected"/>. Give either <see cref="Job"/> or <see cref="JobText"/>.
/// </summary>
public sealed record SubmitJob
{
    /// <summary>The durable queue that a coordinator reads.</summary>
    public const string QueueName = "renderfarm-submit";

    /// <summary>A job built in code.</summary>
    public JobDocument? Job { get; init; }

    /// <summary>The text of a job file.</summary>
    public string? JobText { get; init; }

    /// <summary>
    /// Any string of the sender's. It comes back in every event, and a repeat starts no second job. By default it is
    /// the message's id.
    /// </summary>
    public string? SubmissionId { get; init; }
}
