using RenderFarm.Algorithms.Images;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Cli.Services;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs.Files;
using RenderFarm.Storage.Outputs;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Local;

/// <summary>The farm's own scheduler and one worker in this process, on MassTransit's in-memory transport.</summary>
internal sealed class LocalFarm : IAsyncDisposable
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly IBlobStore _store;
    private readonly SingleJobKeeper _keeper;
    private readonly SchedulerLoop _loop;
    private readonly RenderWorker _worker;
    private readonly Task _running;

    private LocalFarm(IBlobStore store, SingleJobKeeper keeper, int threads, JobEnvironment environment, long cacheBytes)
    {
        (_store, _keeper) = (store, keeper);

        // Nothing is lost inside one process, and nobody is there to free a full disk.
        var options = new SchedulerOptions
        {
            StoreRetry = null,
            CacheBytes = cacheBytes,
            KeepsJoinedParts = store is not MemoryStore,
            WorkerTimeout = TimeSpan.FromDays(365),
            TaskTimeout = TimeSpan.FromDays(365),
        };
        _loop = new SchedulerLoop(options, store, keeper, TimeProvider.System);
        keeper.Restore(_loop.Scheduler);
        var inputs = new LocalInputFiles("");
        _worker = new RenderWorker(
            store, new WorkerOptions { Id = "local", Threads = threads, Jobs = environment, Inputs = inputs });
        _running = Task.Run(RunAsync);
        BusWarmUp.Start();
    }

    public static LocalFarm Start(
        IBlobStore store, SingleJobKeeper keeper, int threads, JobEnvironment environment, long cacheBytes = 0) =>
        new(store, keeper, threads, environment, cacheBytes);

    /// <summary>Renders the job. Returns why it failed, or null.</summary>
    public async Task<JobError?> RenderAsync(NewJob job, IOutputFolder folder, CancellationToken interrupt)
    {
        using (var blob = Blob.Copy<byte>(job.Document))
        {
            _store.Write(BlobKeys.Job(job.Id), blob);
        }

        _ = _loop.Post(scheduler => scheduler.Add(job.Id, job.Plan, folder, _keeper.Load(job)));
        await await Task.WhenAny(_keeper.Outcome, _running).WaitAsync(interrupt);
        _store.DeleteFolder(BlobKeys.JobFolder(job.Id));
        return await _keeper.Outcome;
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        _worker.DropAll();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _worker.Dispose();
        _loop.Dispose();
        _stopping.Dispose();
    }

    private async Task RunAsync()
    {
        var (bus, workers) = FarmBuses.InMemory(_loop, _worker);
        await bus.StartAsync(_stopping.Token);
        var working = _worker.RunAsync(await WorkerEndpoint.Connect(bus), _stopping.Token);
        try
        {
            await _loop.RunAsync(workers, _stopping.Token);
        }
        finally
        {
            await _stopping.CancelAsync();
            await working;

            // The bus holds nothing that outlives the process, so a finished render does not wait for it.
            _ = Task.Run(() => bus.StopAsync(CancellationToken.None));
        }
    }
}
