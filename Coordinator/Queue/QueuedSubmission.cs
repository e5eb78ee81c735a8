using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RabbitMQ.Client;
using RenderFarm.Coordinator.Jobs;

namespace RenderFarm.Coordinator.Queue;

/// <summary>A message from the submit queue: a plain job document, or a <see cref="SubmitJob"/> in MassTransit's envelope.</summary>
/// <param name="Fault">Why the envelope could not be opened.</param>
internal sealed record QueuedSubmission(ReadOnlyMemory<byte> Job, Submission Submission, JobError? Fault = null)
{
    private const string EnvelopeType = "application/vnd.masstransit+json";

    /// <summary>Where a typed request waits for its answer.</summary>
    public Uri? ResponseAddress { get; private init; }

    public Guid? RequestId { get; private init; }

    public static QueuedSubmission Read(IReadOnlyBasicProperties properties, ReadOnlyMemory<byte> body, Limits limits)
    {
        var id = NullIfEmpty(properties.MessageId);
        var reply = NullIfEmpty(properties.ReplyTo) is { } queue ? new ReplyRoute(queue, NullIfEmpty(properties.CorrelationId) ?? id) : null;
        var plain = new QueuedSubmission(body, new Submission("queue", id, reply));
        var isEnvelope = properties.ContentType?.StartsWith(EnvelopeType, StringComparison.OrdinalIgnoreCase) == true;
        var isRawTyped = properties.Headers?.ContainsKey("MT-MessageType") == true;

        // Escaping can make a job's text several times longer inside an envelope.
        return (isEnvelope || isRawTyped) && body.Length <= 6 * limits.DocumentBytes ? plain.Unwrap(isEnvelope) : plain;
    }

    private static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private static string? TextOf(JsonNode? node) => node?.GetValueKind() == JsonValueKind.String ? NullIfEmpty((string?)node) : null;

    private QueuedSubmission Unwrap(bool isEnvelope)
    {
        try
        {
            var root = JsonNode.Parse(Job.Span, new JsonNodeOptions { PropertyNameCaseInsensitive = true }) as JsonObject;
            var message = isEnvelope ? root?["message"] as JsonObject : root;
            var (job, text) = (message?[nameof(SubmitJob.Job)], TextOf(message?[nameof(SubmitJob.JobText)]));
            if (job is null && text is null && root?.ContainsKey("steps") == true)
            {
                // A plain document, whatever its content type says.
                return this;
            }

            return this with
            {
                Job = Encoding.UTF8.GetBytes(text ?? job?.ToJsonString() ?? ""),
                Submission = Submission with { Id = TextOf(message?[nameof(SubmitJob.SubmissionId)]) ?? Submission.Id },
                Fault = (job is null) == (text is null) ? new JobError("$", "a SubmitJob must have either Job or JobText") : null,
                ResponseAddress = Uri.TryCreate(TextOf(root?["responseAddress"]), UriKind.Absolute, out var address) ? address : null,
                RequestId = Guid.TryParse(TextOf(root?["requestId"]), out var request) ? request : null,
            };
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException or InvalidOperationException)
        {
            // The job reader says what is wrong with it, or finds a job with comments.
            return this;
        }
    }
}
