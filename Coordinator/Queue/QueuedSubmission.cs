using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RabbitMQ.Client;
using RenderFarm.Coordinator.Jobs;

namespace RenderFarm.Coordinator.Queue;

/// <summary>
/// A message from the submit queue: a plain job document, or a <see cref="SubmitJob"/> in MassTransit's envelope.
/// </summary>
/// <param name="Fault">Why the envelope could not be opened.</param>
internal sealed record QueuedSubmission(ReadOnlyMemory<byte> Job, Submission Submission, JobError? Fault = null)
{
    private const string EnvelopeType = "application/vnd.masstransit+json";

    /// <summary>The id goes into every event, which must stay within what the broker takes.</summary>
    private const int LongestId = 4096;

    /// <summary>Where a typed request waits for its answer.</summary>
    public Uri? ResponseAddress { get; private init; }

    public Guid? RequestId { get; private init; }

    public static QueuedSubmission Read(IReadOnlyBasicProperties properties, ReadOnlyMemory<byte> body, Limits limits)
    {
        var id = NullIfEmpty(properties.MessageId);
        var reply = Sendable(properties.ReplyTo) is { } queue
            ? new ReplyRoute(queue, Sendable(properties.CorrelationId) ?? Sendable(id))
            : null;
        var traceParent = HeaderOf(properties, "traceparent") ?? HeaderOf(properties, "MT-Activity-Id");
        var plain = new QueuedSubmission(body, new Submission("queue", id, reply) { TraceParent = traceParent });
        var isEnvelope = properties.ContentType?.StartsWith(EnvelopeType, StringComparison.OrdinalIgnoreCase) == true;
        var isRawTyped = properties.Headers?.ContainsKey("MT-MessageType") == true;

        // Escaping can make a job's text several times longer inside an envelope.
        return (isEnvelope || isRawTyped) && body.Length <= 6 * limits.DocumentBytes ? plain.Unwrap(isEnvelope) : plain;
    }

    /// <summary>
    /// A property's text if it can be sent back, or null. Bytes that were not UTF-8 have grown in decoding, perhaps past
    /// the 255 that AMQP allows.
    /// </summary>
    public static string? Sendable(string? text) =>
        Encoding.UTF8.GetByteCount(text ?? "") is > 0 and <= byte.MaxValue ? text : null;

    private static string? HeaderOf(IReadOnlyBasicProperties properties, string name) =>
        properties.Headers?.TryGetValue(name, out var value) == true && value is byte[] text
            ? Encoding.UTF8.GetString(text)
            : null;

    private static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private static string? TextOf(JsonNode? node) =>
        node?.GetValueKind() == JsonValueKind.String ? NullIfEmpty((string?)node) : null;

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

            var id = TextOf(message?[nameof(SubmitJob.SubmissionId)]) ?? Submission.Id;
            var cause = id?.Length > LongestId ? $"the SubmissionId is longer than the limit of {LongestId} characters"
                : (job is null) == (text is null) ? "a SubmitJob must have either Job or JobText"
                : null;
            var responseAddress = TextOf(root?["responseAddress"]);
            return this with
            {
                Job = Encoding.UTF8.GetBytes(text ?? job?.ToJsonString() ?? ""),
                Submission = Submission with { Id = id?.Length > LongestId ? id[..LongestId] : id },
                Fault = cause is null ? null : new JobError("$", cause),
                ResponseAddress = Uri.TryCreate(responseAddress, UriKind.Absolute, out var address) ? address : null,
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
