using System.Collections.Concurrent;
using System.Diagnostics;
using MassTransit;
using RenderFarm.Cli.Services;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Tests.Scheduling.Scale;
using RenderFarm.Worker;

namespace RenderFarm.Benchmarks.Calibration;

/// <summary>
/// Times the farm's own message path on a real broker. A real worker is sent batches with no tasks, and a round trip
/// ends when the broker has taken its report, which the coordinator's queue then reads.
/// </summary>
internal sealed class BrokerEcho(IWorkerLink workers, ICoordinatorLink coordinator, string workerId) : ICoordinatorLink
{
    private const int InFlight = 100;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<Guid, TaskCompletionSource> _out = new();

    public static async Task<BrokerCost> Measure(string url)
    {
        var broker = new BrokerAddress(url);
        using var store = new MemoryStore(0);
        using var stop = new CancellationTokenSource();
        var keeper = new SingleJobKeeper((_, _) => { }, _ => { });
        using var loop = new SchedulerLoop(new SchedulerOptions(), store, keeper, TimeProvider.System);
        using var worker = new RenderWorker(store, new WorkerOptions { Id = $"echo-{Guid.NewGuid():N}", Threads = 1 });
        var (coordinatorBus, workers) = FarmBuses.OfCoordinator(broker, loop, "echo");
        var workerBus = FarmBuses.OfWorker(broker, worker);
        var running = loop.RunAsync(workers, stop.Token);
        try
        {
            await Task.WhenAll(coordinatorBus.StartAsync(Patience), workerBus.StartAsync(Patience));
            var echo = new BrokerEcho(workers, await WorkerEndpoint.Connect(workerBus), worker.Id);
            running = Task.WhenAll(running, worker.RunAsync(echo, stop.Token));
            return await echo.Time().WaitAsync(2 * Patience);
        }
        catch (Exception fault) when (fault is TimeoutException or OperationCanceledException or ConnectionException)
        {
            throw new InvalidOperationException("the broker does not answer.", fault);
        }
        finally
        {
            await Task.WhenAll(coordinatorBus.StopAsync(Patience), workerBus.StopAsync(Patience));
            await stop.CancelAsync();
            await running;
        }
    }

    public async Task Send(BatchReport report)
    {
        await coordinator.Send(report);
        if (_out.TryRemove(report.BatchId, out var trip))
        {
            trip.SetResult();
        }
    }

    /// <summary>The scheduler would drop batches that it has not sent, so it hears of no worker.</summary>
    public Task Send(WorkerHeartbeat heartbeat) => Task.CompletedTask;

    private async Task<BrokerCost> Time()
    {
        var (alone, together) = (new List<double>(), new List<double>());
        for (var round = 0; round < 6; round++)
        {
            together.Add(await SecondsOfTrip(InFlight, each: 10));
        }

        for (var round = 0; round < 100; round++)
        {
            alone.Add(await SecondsOfTrip(1, each: 1));
        }

        return new BrokerCost(alone.Order().ElementAt(alone.Count / 2) / 2, 2 / together.Min());
    }

    private async Task<double> SecondsOfTrip(int atOnce, int each)
    {
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(Enumerable.Range(0, atOnce).Select(async _ =>
        {
            for (var trip = 0; trip < each; trip++)
            {
                var id = Guid.NewGuid();
                var back = _out[id] = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                await Task.WhenAll(workers.Send(workerId, new RunBatch(id, "echo", "echo", [])), back.Task);
            }
        }));
        return clock.Elapsed.TotalSeconds / (atOnce * each);
    }
}
