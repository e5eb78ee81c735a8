using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RenderFarm.Contracts;

namespace RenderFarm.Benchmarks.Soak;

/// <summary>Submits by queue, and hears the replies. Its own connection is never cut.</summary>
internal sealed class QueueSender(IConnection connection, IChannel channel, string replies) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<(string? Id, string? Event), TaskCompletionSource<string>> _heard = new();

    public static async Task<QueueSender> ConnectAsync(string broker)
    {
        var connection = await new ConnectionFactory { Uri = new Uri(broker) }.CreateConnectionAsync();
        var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        await channel.QueueDeclareAsync(SubmitJob.QueueName, durable: true, exclusive: false, autoDelete: false);
        var replies = (await channel.QueueDeclareAsync($"soak-{Guid.NewGuid():N}")).QueueName;
        var sender = new QueueSender(connection, channel, replies);
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            var reply = JsonNode.Parse(delivery.Body.Span);
            var awaited = sender.Awaited(delivery.BasicProperties.CorrelationId, (string?)reply?["event"]);
            return Task.FromResult(awaited.TrySetResult((string?)reply?["jobId"] ?? ""));
        };
        await channel.BasicConsumeAsync(replies, autoAck: true, consumer);
        return sender;
    }

    public async Task SendAsync(string id, string job)
    {
        var properties = new BasicProperties { MessageId = id, ReplyTo = replies, Persistent = true };
        await channel.BasicPublishAsync("", SubmitJob.QueueName, mandatory: true, properties, Encoding.UTF8.GetBytes(job));
    }

    /// <summary>The job's id, once a reply of this kind has come.</summary>
    public Task<string> Heard(string id, string kind) => Awaited(id, kind).Task;

    public async ValueTask DisposeAsync()
    {
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    private TaskCompletionSource<string> Awaited(string? id, string? kind) =>
        _heard.GetOrAdd((id, kind), _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
}
