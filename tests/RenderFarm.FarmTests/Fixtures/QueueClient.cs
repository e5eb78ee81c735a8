using System.Text;
using System.Text.Json;
using RabbitMQ.Client;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>A reply as a plain client reads it.</summary>
internal sealed record Reply(string Event, string? JobId, JobError[] Errors, OutputFile[] Outputs);

/// <summary>A plain AMQP client with a durable reply queue. It connects again after the broker has been away.</summary>
internal sealed class QueueClient(Broker broker) : IAsyncDisposable
{
    public const string Replies = "test-replies";

    private readonly List<(string? CorrelationId, Reply Reply)> _heard = [];
    private IConnection? _connection;
    private IChannel? _channel;

    public async Task<IChannel> Channel()
    {
        if (_channel is not { IsOpen: true })
        {
            await DisposeAsync();
            var factory = new ConnectionFactory { Uri = new Uri(broker.Url), AutomaticRecoveryEnabled = false };
            _connection = await factory.CreateConnectionAsync();
            _channel = await _connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        }

        return _channel;
    }

    /// <summary>Returns the id, which is both the message's and its replies'.</summary>
    public Task<string> Submit(string job, string? id = null) => Submit(Encoding.UTF8.GetBytes(job), id);

    public async Task<string> Submit(byte[] body, string? id = null, Action<BasicProperties>? change = null)
    {
        id ??= Guid.NewGuid().ToString();
        var properties = new BasicProperties { MessageId = id, CorrelationId = id, ReplyTo = Replies, Persistent = true };
        change?.Invoke(properties);
        var channel = await Channel();
        await channel.QueueDeclareAsync(Replies, durable: true, exclusive: false, autoDelete: false);
        await channel.QueueDeclareAsync(SubmitJob.QueueName, durable: true, exclusive: false, autoDelete: false);
        await channel.BasicPublishAsync("", SubmitJob.QueueName, mandatory: true, properties, body);
        return id;
    }

    /// <summary>The first reply to a submission.</summary>
    public Task<Reply> Answer(string id) => Await(id, _ => true);

    /// <summary>The reply that tells how a submission ended.</summary>
    public Task<Reply> Ending(string id) => Await(id, reply => reply.Event != "accepted");

    /// <summary>Takes all that a queue holds.</summary>
    public async Task<List<BasicGetResult>> Take(string queue)
    {
        var taken = new List<BasicGetResult>();
        while (await (await Channel()).BasicGetAsync(queue, autoAck: true) is { } message)
        {
            taken.Add(message);
        }

        return taken;
    }

    public async ValueTask DisposeAsync()
    {
        if (_connection is not null)
        {
            await _connection.AbortAsync();
            await _connection.DisposeAsync();
        }

        (_connection, _channel) = (null, null);
    }

    private async Task<Reply> Await(string id, Func<Reply, bool> isWanted)
    {
        Reply? Find() => _heard.Find(heard => heard.CorrelationId == id && isWanted(heard.Reply)).Reply;
        await Waiting.Until(
            async () =>
            {
                foreach (var message in await Take(Replies))
                {
                    var reply = JsonSerializer.Deserialize<Reply>(message.Body.Span, JsonSerializerOptions.Web);
                    _heard.Add((message.BasicProperties.CorrelationId, Assert.IsType<Reply>(reply)));
                }

                return Find() is not null;
            },
            $"'{id}' is answered");
        return Assert.IsType<Reply>(Find());
    }
}
