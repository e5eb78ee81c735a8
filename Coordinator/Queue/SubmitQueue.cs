using System.Text;
using System.Text.Json;
using MassTransit;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RenderFarm.Coordinator.Jobs;

namespace RenderFarm.Coordinator.Queue;

/// <summary>
/// Takes jobs from the submit queue, over one connection. It reads AMQP directly, because MassTransit would move a
/// malformed body aside without a reply, and cannot keep arbitrary ids or answer a <c>reply_to</c> later.
/// </summary>
internal sealed class SubmitQueue(Farm farm, IBus bus, IChannel channel, ILogger log)
{
    public const string RejectedQueue = "renderfarm-rejected";

    private const int MostErrorsInReply = 200;

    /// <summary>The exchange that MassTransit publishes a <see cref="SubmitJob"/> to.</summary>
    private static readonly string PublishedExchange = $"{typeof(SubmitJob).Namespace}:{nameof(SubmitJob)}";

    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(10);

    public static Task ReplyAsync(IChannel channel, ReplyRoute route, string json, CancellationToken cancellation)
    {
        var properties = new BasicProperties
        {
            CorrelationId = route.CorrelationId,
            ContentType = "application/json",
            Persistent = true,
        };
        var body = Encoding.UTF8.GetBytes(json);
        return channel.BasicPublishAsync("", route.Queue, mandatory: false, properties, body, cancellation).AsTask();
    }

    /// <summary>Declares the queues and starts to consume. The task that it returns fails when consuming stops.</summary>
    public async Task<Task> StartAsync(CancellationToken cancellation)
    {
        await DeclareAsync(cancellation);
        await channel.BasicQosAsync(0, 4, global: false, cancellation);
        var stopped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.UnregisteredAsync += (_, _) => Task.FromResult(
            stopped.TrySetException(new IOException("The queue was closed.")));
        channel.ChannelShutdownAsync += (_, closed) => Task.FromResult(
            stopped.TrySetException(new IOException(closed.ReplyText)));
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            try
            {
                await HandleAsync(delivery, cancellation);
                await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false, cancellation);
            }
            catch (Exception fault)
            {
                // The broker delivers it again on the next connection.
                stopped.TrySetException(fault);
            }
        };
        await channel.BasicConsumeAsync(SubmitJob.QueueName, autoAck: false, consumer, cancellation);
        log.Consuming(SubmitJob.QueueName);
        return stopped.Task;
    }

    /// <summary>The submit queue has no arguments, so that a client which declares it first agrees with this.</summary>
    private async Task DeclareAsync(CancellationToken cancellation)
    {
        const string Name = SubmitJob.QueueName;
        var bounded = new Dictionary<string, object?> { ["x-max-length"] = 10_000, ["x-max-length-bytes"] = 512 << 20 };
        await channel.QueueDeclareAsync(RejectedQueue, true, false, false, bounded, cancellationToken: cancellation);
        await channel.QueueDeclareAsync(Name, true, false, false, cancellationToken: cancellation);
        await channel.ExchangeDeclareAsync(Name, ExchangeType.Fanout, true, false, cancellationToken: cancellation);
        await channel.ExchangeDeclareAsync(
            PublishedExchange, ExchangeType.Fanout, true, false, cancellationToken: cancellation);
        await channel.QueueBindAsync(Name, Name, "", cancellationToken: cancellation);
        await channel.ExchangeBindAsync(Name, PublishedExchange, "", cancellationToken: cancellation);
    }

    private async Task HandleAsync(BasicDeliverEventArgs delivery, CancellationToken cancellation)
    {
        var message = QueuedSubmission.Read(delivery.BasicProperties, delivery.Body, farm.Options.Jobs.Limits);
        try
        {
            var id = message.Fault is { } fault
                ? throw new BadJobException([fault])
                : await farm.SubmitAsync(JobIntake.NewId(), message.Job, message.Submission, []);
            _ = RespondAsync(message, new JobAccepted { JobId = id, SubmissionId = message.Submission.Id });
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // Whatever the cause, a message that came back for ever would hold up all behind it.
            var errors = (fault as BadJobException)?.Errors
                ?? [new JobError("$", $"the job could not be checked: {fault.Message}")];
            await RejectAsync(delivery, message, [.. errors.Take(MostErrorsInReply).Select(Shortened)], cancellation);
        }
    }

    private static JobError Shortened(JobError error) => new(Cut(error.Path), Cut(error.Message));

    private static string Cut(string text) => text.Length <= 1000 ? text : $"{text[..1000]}...";

    /// <summary>Nothing is stored: until all this is confirmed, the message itself stays in the queue.</summary>
    private async Task RejectAsync(
        BasicDeliverEventArgs delivery, QueuedSubmission message, JobError[] errors, CancellationToken cancellation)
    {
        // Properties such as user_id and expiration would have the broker refuse the copy, or drop it.
        var original = delivery.BasicProperties;
        var kept = new BasicProperties
        {
            MessageId = QueuedSubmission.Sendable(original.MessageId),
            CorrelationId = QueuedSubmission.Sendable(original.CorrelationId),
            ReplyTo = QueuedSubmission.Sendable(original.ReplyTo),
            ContentType = QueuedSubmission.Sendable(original.ContentType),
            Persistent = true,
            Headers = new Dictionary<string, object?>
            {
                ["errors"] = JsonSerializer.Serialize(errors.Take(5), JsonSerializerOptions.Web),
            },
        };
        await channel.BasicPublishAsync("", RejectedQueue, mandatory: false, kept, delivery.Body, cancellation);
        if (message.Submission.Reply is { } route)
        {
            var reply = new PlainReply("rejected", null, errors, [], 0);
            await Offer(ReplyAsync(channel, route, reply.ToJson(), cancellation));
        }

        var rejected = new JobRejected { SubmissionId = message.Submission.Id, Errors = errors };
        await Offer(bus.Publish(rejected, cancellation));
        _ = RespondAsync(message, rejected);
        log.Rejected(errors.Length, RejectedQueue);
    }

    /// <summary>A client's queue that is full and refuses more must not keep the message at the head of ours.</summary>
    private async Task Offer(Task sending)
    {
        try
        {
            await sending;
        }
        catch (Exception fault) when (fault.GetBaseException() is RabbitMQ.Client.Exceptions.PublishException)
        {
            log.Troubled("the broker refused a rejection for a client's queue");
        }
    }

    /// <summary>A request that misses its answer times out, and can be repeated. So nothing waits for this.</summary>
    private async Task RespondAsync<T>(QueuedSubmission message, T answer)
        where T : class
    {
        if (message is not { ResponseAddress: { } address, RequestId: { } requestId })
        {
            return;
        }

        try
        {
            // Only the exchange's name is taken from the sender, so the answer stays on this broker.
            using var timeout = new CancellationTokenSource(ResponseTimeout);
            var endpoint = await bus.GetSendEndpoint(new Uri($"exchange:{address.Segments[^1]}{address.Query}"));
            await endpoint.Send(answer, context => context.RequestId = requestId, timeout.Token);
        }
        catch (Exception fault)
        {
            log.Troubled($"A request could not be answered: {fault.GetType().Name}");
        }
    }
}
