using System.Text;
using RabbitMQ.Client;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>Keeps a copy of each message that is sent to one of the test farm's queues, and can send it again.</summary>
internal sealed class Tap : IAsyncDisposable
{
    private readonly QueueClient _client;
    private readonly string _queue;
    private readonly string _copies = $"test-tap-{Guid.NewGuid():N}";

    private Tap(Broker broker, string queue) => (_client, _queue) = (new QueueClient(broker), queue);

    public List<BasicGetResult> Seen { get; } = [];

    /// <summary>MassTransit reaches each queue through an exchange of the same name.</summary>
    public static async Task<Tap> On(Broker broker, string queue)
    {
        var tap = new Tap(broker, queue);
        var channel = await tap._client.Channel();
        await channel.QueueDeclareAsync(tap._copies, durable: false, exclusive: true, autoDelete: false);
        await channel.QueueBindAsync(tap._copies, queue, "");
        return tap;
    }

    public Task UntilSeen(string messageType) => Waiting.Until(
        async () => (await Collect()).Exists(message => Encoding.UTF8.GetString(message.Body.Span).Contains(messageType)),
        $"a {messageType} is sent");

    /// <summary>The messages that have come since the last call.</summary>
    public async Task<List<BasicGetResult>> Collect()
    {
        var news = await _client.Take(_copies);
        Seen.AddRange(news);
        return news;
    }

    /// <summary>Puts messages straight into the queue, so that they are not copied again.</summary>
    public async Task Repeat(IEnumerable<BasicGetResult> messages)
    {
        var channel = await _client.Channel();
        foreach (var message in messages)
        {
            await channel.BasicPublishAsync(
                "", _queue, mandatory: true, new BasicProperties(message.BasicProperties), message.Body);
        }
    }

    public ValueTask DisposeAsync() => _client.DisposeAsync();
}
