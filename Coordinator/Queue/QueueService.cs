using System.Text.Json;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RenderFarm.Coordinator.Jobs;

namespace RenderFarm.Coordinator.Queue;

/// <summary>
/// The submitters' side of the broker: takes jobs in, sends what is owed out, and connects again when it must.
/// </summary>
internal sealed class QueueService(Farm farm, IBus bus, Task busStarted, ConnectionFactory broker, ILogger log)
    : BackgroundService
{
    public const int SentAtOnce = 64;

    private static readonly TimeSpan Reconnect = TimeSpan.FromSeconds(1);

    private static readonly Type[] Events =
        [typeof(JobAccepted), typeof(FrameCompleted), typeof(JobCompleted), typeof(JobFailed), typeof(JobCancelled)];

    /// <summary>Why the queue is not being served, or null.</summary>
    public string? Problem { get; private set; } = "the broker has not answered yet";

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await busStarted.WaitAsync(stoppingToken);
        while (true)
        {
            try
            {
                await ServeAsync(stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                var problem = $"the broker is out of reach: {fault.GetBaseException().Message}";
                if (Problem != problem)
                {
                    log.Troubled(problem);
                }

                Problem = problem;
                await Task.Delay(Reconnect, stoppingToken);
            }
            catch (Exception)
            {
                // Stopping cuts off whatever was under way, all of which is done again at the next start.
                return;
            }
        }
    }

    private async Task ServeAsync(CancellationToken stopping)
    {
        using var session = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var confirmed = new CreateChannelOptions(
            publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true);
        await using var connection = await broker.CreateConnectionAsync("renderfarm submissions", stopping);
        await using var submissions = await connection.CreateChannelAsync(confirmed, stopping);
        await using var replies = await connection.CreateChannelAsync(confirmed, stopping);
        var consuming = await new SubmitQueue(farm, bus, submissions, log).StartAsync(session.Token);
        Problem = null;
        var sending = SendOwedAsync(replies, session.Token);
        var first = await Task.WhenAny(consuming, sending);
        await session.CancelAsync();
        await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    private async Task SendOwedAsync(IChannel replies, CancellationToken cancellation)
    {
        while (true)
        {
            // Each job's messages go in order, and different jobs' side by side.
            var owed = await farm.OwedAsync(SentAtOnce, cancellation);
            await Task.WhenAll(owed.GroupBy(message => message.JobId).Select(async ofJob =>
            {
                foreach (var alike in Runs(ofJob))
                {
                    await Task.WhenAll(alike.Select(message => SendAsync(replies, message, cancellation)));
                }
            }));
            await farm.ConfirmedAsync(owed[^1]);
        }
    }

    /// <summary>Neighbouring messages of one kind, which need not wait for each other.</summary>
    private static IEnumerable<List<OwedMessage>> Runs(IEnumerable<OwedMessage> messages)
    {
        var run = new List<OwedMessage>();
        foreach (var message in messages)
        {
            if (run.Count > 0 && (message.Reply is not null || message.Kind != run[0].Kind))
            {
                yield return run;
                run = [];
            }

            run.Add(message);
        }

        yield return run;
    }

    private async Task SendAsync(IChannel replies, OwedMessage message, CancellationToken cancellation)
    {
        try
        {
            var type = Array.Find(Events, known => known.Name == message.Kind);
            if (message.Reply is { } route)
            {
                await SubmitQueue.ReplyAsync(replies, route, message.Body, cancellation);
            }
            else if (type is not null
                && JsonSerializer.Deserialize(message.Body, type, JsonSerializerOptions.Web) is { } typed)
            {
                await bus.Publish(typed, type, cancellation);
            }
        }
        catch (Exception fault) when (fault.GetBaseException() is RabbitMQ.Client.Exceptions.PublishException)
        {
            // A client's queue that is full and refuses more must not hold up everyone else's messages.
            log.JobTroubled(message.JobId, $"the broker refused a {message.Kind} for a client's queue");
        }
    }
}
