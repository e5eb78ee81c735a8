using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RenderFarm.Algorithms.Images;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Worker;

/// <summary>
/// Runs a worker on a farm: it watches the store, and says when it can take no tasks. Stopping it drains it.
/// </summary>
internal sealed partial class WorkerService(RenderWorker worker, IBlobStore store, IBus bus, Task busStarted, ILogger log)
    : BackgroundService
{
    private static readonly TimeSpan WhileUnfit = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan WhileReady = TimeSpan.FromSeconds(5);

    private string? _lastSaid;
    private long _checkedAt;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        CheckStore();
        await busStarted.WaitAsync(stoppingToken);
        var working = worker.RunAsync(await WorkerEndpoint.Connect(bus), stoppingToken);
        while (!stoppingToken.IsCancellationRequested)
        {
            var problem = worker.Problem ?? worker.Refusal;
            Say(problem);
            await Task.Delay(WhileUnfit, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (problem is not null || Environment.TickCount64 - _checkedAt > WhileReady.TotalMilliseconds)
            {
                CheckStore();
            }
        }

        LogDraining(log, worker.Id);
        await working;
    }

    [LoggerMessage(1, LogLevel.Information, "Worker {WorkerId} is ready")]
    private static partial void LogReady(ILogger log, string workerId);

    [LoggerMessage(2, LogLevel.Warning, "Worker {WorkerId} takes no tasks: {Problem}")]
    private static partial void LogUnfit(ILogger log, string workerId, string problem);

    [LoggerMessage(3, LogLevel.Information, "Worker {WorkerId} is finishing its tasks; signal it again to stop at once")]
    private static partial void LogDraining(ILogger log, string workerId);

    private void Say(string? problem)
    {
        if (_lastSaid == (problem ?? ""))
        {
            return;
        }

        _lastSaid = problem ?? "";
        if (problem is null)
        {
            LogReady(log, worker.Id);
        }
        else
        {
            LogUnfit(log, worker.Id, problem);
        }
    }

    private void CheckStore()
    {
        _checkedAt = Environment.TickCount64;
        try
        {
            var wasFit = worker is { Problem: null, FarmId: not null };
            worker.FarmId = StoreMark.Read(store);
            if (worker.FarmId is not null && !wasFit)
            {
                using var probe = Blob.Rent(0);
                store.Write($"probe-{worker.Id}", probe);
                store.Delete($"probe-{worker.Id}");
            }

            worker.Problem = worker.FarmId is null
                ? "it cannot see the store: no coordinator has marked the one it was given"
                : null;
        }
        catch (IOException fault)
        {
            worker.Problem = $"it cannot use the store: {DiskFaults.Cause(fault)}";
        }
    }
}
