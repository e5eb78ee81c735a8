using System.Collections.Concurrent;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Worker;

/// <summary>How a worker reaches its coordinator.</summary>
internal interface ICoordinatorLink
{
    Task Send(BatchReport report);

    Task Send(WorkerHeartbeat heartbeat);
}

/// <summary>
/// Takes batches, runs them on threads of its own, and reports. It keeps nothing that matters: whatever it drops or
/// dies with, the coordinator issues again, having seen that its heartbeats no longer list it.
/// </summary>
internal sealed class RenderWorker(IBlobStore store, WorkerOptions options) : IDisposable
{
    private const int IdleBeatsToRest = 10;

    private readonly TaskRunner _runner = new(store, options);
    private readonly TaskJournal _journal = new(options.Id, options.Log);
    private readonly BlockingCollection<HeldBatch> _waiting = [];
    private readonly ConcurrentDictionary<Guid, HeldBatch> _held = new();
    private volatile WorkerCondition _condition = WorkerCondition.Ready;
    private long _heartbeats;
    private int _idleBeats;
    private long _refusedAt;

    public string Id => options.Id;

    /// <summary>Why the worker can take no tasks, or null.</summary>
    public string? Problem { get; set; }

    /// <summary>The mark that the worker finds in its store.</summary>
    public string? FarmId { get; set; }

    /// <summary>Why the coordinator gives this worker no tasks, for as long as it keeps saying so.</summary>
    public string? Refusal
    {
        get => Environment.TickCount64 - _refusedAt < 5 * options.HeartbeatInterval.TotalMilliseconds ? field : null;
        set => (field, _refusedAt) = (value, Environment.TickCount64);
    }

    /// <summary>Whether it would take a task now, as far as it can tell.</summary>
    public bool IsReady => _condition == WorkerCondition.Ready && _heartbeats > 0 && (Problem ?? Refusal) is null;

    private static int VectorBits => Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : Vector128.IsHardwareAccelerated ? 128 : 0;

    public void Accept(RunBatch batch)
    {
        var held = new HeldBatch(batch, new CancellationTokenSource());
        if (_condition == WorkerCondition.Ready && _held.TryAdd(batch.BatchId, held))
        {
            _waiting.Add(held);
        }
    }

    public void Drop(IEnumerable<Guid> batchIds)
    {
        foreach (var id in batchIds)
        {
            _held.GetValueOrDefault(id)?.Dropping.Cancel();
        }
    }

    /// <summary>Stops the running tasks too, for a worker that will not wait to drain.</summary>
    public void DropAll() => Drop(_held.Keys);

    /// <summary>Works until told to stop, then finishes the tasks that it has started and hands back the rest.</summary>
    public async Task RunAsync(ICoordinatorLink coordinator, CancellationToken stopping)
    {
        using var draining = new CancellationTokenSource();
        using var registration = stopping.Register(() =>
        {
            _condition = WorkerCondition.Draining;
            draining.Cancel();
        });
        var threads = Task.WhenAll(Enumerable.Range(0, options.Threads).Select(_ => Task.Factory.StartNew(
            () => Work(coordinator, draining.Token), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        var beat = Task.CompletedTask;
        while (!threads.IsCompleted)
        {
            // With the broker away a send waits, and heartbeats should not pile up behind it.
            beat = beat.IsCompleted ? Beat(coordinator) : beat;
            await Task.WhenAny(threads, Task.Delay(options.HeartbeatInterval, CancellationToken.None));
            if (_held.IsEmpty && Interlocked.Increment(ref _idleBeats) == IdleBeatsToRest)
            {
                _runner.Rest();
            }
        }

        _condition = WorkerCondition.Stopped;
        await Task.WhenAny(Farewell(coordinator), Task.Delay(TimeSpan.FromSeconds(3), CancellationToken.None));
    }

    public void Dispose()
    {
        _runner.Rest();
        _waiting.Dispose();
    }

    private static async Task Quietly(Func<Task> send)
    {
        try
        {
            await send();
        }
        catch (Exception)
        {
            // The coordinator notices what it does not hear, and the bus logs why.
        }
    }

    private async Task Farewell(ICoordinatorLink coordinator)
    {
        await Task.WhenAll(_held.Values.Select(batch => batch.Reported));
        await Beat(coordinator);
    }

    private Task Beat(ICoordinatorLink coordinator)
    {
        var condition = _condition == WorkerCondition.Ready && Problem is not null ? WorkerCondition.Unfit : _condition;
        return Quietly(() => coordinator.Send(new WorkerHeartbeat(
            Id, ++_heartbeats, ContentKey.EngineVersion, options.Threads, VectorBits, condition,
            _held.Keys.ToArray(), Problem, FarmId)));
    }

    private void Work(ICoordinatorLink coordinator, CancellationToken draining)
    {
        try
        {
            foreach (var held in _waiting.GetConsumingEnumerable(draining))
            {
                var results = held.Batch.Tasks.Select(task => draining.IsCancellationRequested
                    ? new TaskResult(task, TaskOutcome.NotRun)
                    : Run(held, task));
                held.Reported = Report(coordinator, new BatchReport(held.Batch.BatchId, Id, results.ToArray()));

                // A short batch comes and goes between two heartbeats.
                Volatile.Write(ref _idleBeats, 0);
            }
        }
        catch (OperationCanceledException)
        {
            // Draining: batches that never started go back with the last heartbeat.
        }
    }

    private TaskResult Run(HeldBatch held, TaskId task)
    {
        using var span = TaskJournal.Begin(held.Batch);
        var result = _runner.Run(held.Batch.JobKey, task, held.Dropping.Token);
        _journal.Ended(held.Batch, result, span);
        return result;
    }

    /// <summary>A batch is listed in heartbeats until the broker has its report.</summary>
    private async Task Report(ICoordinatorLink coordinator, BatchReport report)
    {
        await Task.Yield();
        await Quietly(() => coordinator.Send(report));
        _held.TryRemove(report.BatchId, out _);
    }

    private sealed record HeldBatch(RunBatch Batch, CancellationTokenSource Dropping)
    {
        public Task Reported { get; set; } = Task.CompletedTask;
    }
}
