using MassTransit;
using RenderFarm.Algorithms.Images;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs.Files;
using RenderFarm.Storage.Outputs;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Local;

/// <summary>The farm's own scheduler and one worker in this process, on MassTransit's in-memory transport.</summary>
internal sealed class LocalFarm : IAsyncDisposable
{
    private const string Id = "local";

    private readonly CancellationTokenSource _stopping = new();
    private readonly IBlobStore _store;
    private readonly SingleJobKeeper _keeper;
    private readonly SchedulerLoop _loop;
    private readonly RenderWorker _worker;
    private readonly Task _running;

    private LocalFarm(IBlobStore store, SingleJobKeeper keeper, int threads, JobEnvironment environment)
    {
        (_store, _keeper) = (store, keeper);

        // Nothing is lost inside one process, and nobody is there to free a full disk.
        var options = new SchedulerOptions
        {
            StoreRetry = null,
            KeepsJoinedParts = store is not MemoryStore,
            WorkerTimeout = TimeSpan.FromDays(365),
            TaskTimeout = TimeSpan.FromDays(365),
        };
        _loop = new SchedulerLoop(options, store, keeper, TimeProvider.System);
        var inputs = new LocalInputFiles("");
        _worker = new RenderWorker(store, new WorkerOptions { Id = Id, Threads = threads, Jobs = environment, Inputs = inputs });
        _running = Task.Run(RunAsync);
        BusWarmUp.Start();
    }

    public static LocalFarm Start(IBlobStore store, SingleJobKeeper keeper, int threads, JobEnvironment environment) =>
        new(store, keeper, threads, environment);

    /// <summary>Renders the job. Returns why it failed, or null.</summary>
    public async Task<JobError?> RenderAsync(byte[] storedJob, JobPlan plan, IOutputFolder folder, CancellationToken interrupt)
    {
        using (var blob = Blob.Copy<byte>(storedJob))
        {
            _store.Write(BlobKeys.Job(Id), blob);
        }

        var saved = _keeper.Load();
        _ = _loop.Post(scheduler => scheduler.Add(Id, plan, folder, saved));
        await await Task.WhenAny(_keeper.Outcome, _running).WaitAsync(interrupt);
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
        // A bus that is made without AddMassTransit has no usage telemetry to switch off.
        var bus = Bus.Factory.CreateUsingInMemory(configurator =>
        {
            configurator.ReceiveEndpoint(Queues.Reports, endpoint => CoordinatorEndpoint.Configure(endpoint, _loop));
            configurator.ReceiveEndpoint(Queues.OfWorker(Id), endpoint => WorkerEndpoint.Configure(endpoint, _worker));
        });
        await bus.StartAsync(_stopping.Token);
        var working = _worker.RunAsync(await WorkerEndpoint.Connect(bus), _stopping.Token);
        try
        {
            await _loop.RunAsync(new CoordinatorEndpoint(bus, queue => new Uri($"queue:{queue}")), _stopping.Token);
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
