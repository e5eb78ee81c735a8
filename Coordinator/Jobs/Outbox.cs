using System.Text.Json;
using RenderFarm.Coordinator.State;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>A plain AMQP client's reply queue.</summary>
internal sealed record ReplyRoute(string Queue, string? CorrelationId);

/// <summary>What a plain AMQP client is told.</summary>
/// <param name="Event">accepted, rejected, completed, failed or cancelled.</param>
internal sealed record PlainReply(
    string Event, string? JobId, IReadOnlyList<JobError> Errors, IReadOnlyList<OutputFile> Outputs, long OutputCount)
{
    public string ToJson() => JsonSerializer.Serialize(this, JsonSerializerOptions.Web);
}

/// <summary>A reply or an event that the broker has not confirmed.</summary>
/// <param name="Kind">The event's type name.</param>
/// <param name="Reply">Where a plain reply goes; null for a typed event, which is published.</param>
internal sealed record OwedMessage(long Number, string JobId, string Kind, ReplyRoute? Reply, string Body);

/// <summary>
/// Writes replies and events in the same transaction as the change that they tell of, so that neither can survive a
/// crash without the other. With no broker it writes nothing.
/// </summary>
internal sealed class Outbox(StateDatabase database, bool hasBroker)
{
    /// <summary>Whether anything has been added since this was last cleared.</summary>
    public bool HasNews { get; set; }

    public static List<OwedMessage> Oldest(Sql sql, int count) =>
    [
        .. sql.Rows(
            "SELECT number, kind, queue, correlation_id, body, job FROM outbox ORDER BY number LIMIT $1",
            row => new OwedMessage(
                row.GetInt64(0),
                row.GetString(5),
                row.GetString(1),
                row.TextOrNull(2) is { } queue ? new ReplyRoute(queue, row.TextOrNull(3)) : null,
                row.GetString(4)),
            count),
    ];

    /// <summary>Answers a submission, new or repeated, and remembers to tell its sender how the job ends.</summary>
    public void Accepted(string jobId, Submission submission)
    {
        Publish(jobId, new JobAccepted { JobId = jobId, SubmissionId = submission.Id });
        if (submission.Reply is { } route)
        {
            database.Begin().Run(
                "INSERT OR IGNORE INTO reply_routes VALUES ($1, $2, $3)", jobId, route.Queue, route.CorrelationId ?? "");
            Add(jobId, nameof(PlainReply), route, new PlainReply("accepted", jobId, [], [], 0).ToJson());
        }

        if (database.Sql.FindJob(jobId, mostOutputs: 0)?.HasEnded == true && submission.Way == "queue")
        {
            Ended(jobId, submission.Reply is { } only ? [only] : []);
        }
    }

    public void FrameCompleted(string jobId, int frame)
    {
        if (hasBroker)
        {
            Publish(jobId, new FrameCompleted
            {
                JobId = jobId,
                SubmissionId = database.Sql.SubmissionOf(jobId),
                Frame = frame,
                Outputs = database.Sql.OutputsOfFrame(jobId, frame),
            });
        }
    }

    public void Ended(string jobId) => Ended(jobId, [.. database.Sql.Rows(
        "SELECT queue, correlation_id FROM reply_routes WHERE job = $1",
        row => new ReplyRoute(row.GetString(0), row.GetString(1) is { Length: > 0 } id ? id : null),
        jobId)]);

    public void Confirmed(long lastNumber) =>
        database.Begin(mustSurvivePowerCut: false).Run("DELETE FROM outbox WHERE number <= $1", lastNumber);

    private void Ended(string jobId, List<ReplyRoute> routes)
    {
        if (!hasBroker || database.Sql.FindJob(jobId) is not { } job)
        {
            return;
        }

        var submissionId = database.Sql.SubmissionOf(jobId);
        Publish(jobId, job.State switch
        {
            JobState.Completed => new JobCompleted
            {
                JobId = jobId,
                SubmissionId = submissionId,
                Outputs = job.Outputs,
                OutputCount = job.OutputCount,
            },
            JobState.Failed => new JobFailed
            {
                JobId = jobId,
                SubmissionId = submissionId,
                Errors = job.Errors,
                IsJobAtFault = job.IsJobAtFault,
            },
            _ => new JobCancelled { JobId = jobId, SubmissionId = submissionId },
        });
        var reply = new PlainReply(job.State.ToString().ToLowerInvariant(), jobId, job.Errors, job.Outputs, job.OutputCount);
        routes.ForEach(route => Add(jobId, nameof(PlainReply), route, reply.ToJson()));
    }

    private void Publish(string jobId, object message) =>
        Add(jobId, message.GetType().Name, null, JsonSerializer.Serialize(message, JsonSerializerOptions.Web));

    private void Add(string jobId, string kind, ReplyRoute? route, string body)
    {
        if (hasBroker)
        {
            // It joins the transaction of its cause, and is as durable as that.
            database.Begin(mustSurvivePowerCut: false).Run(
                "INSERT INTO outbox (job, kind, queue, correlation_id, body) VALUES ($1, $2, $3, $4, $5)",
                jobId, kind, route?.Queue, route?.CorrelationId, body);
            HasNews = true;
        }
    }
}
