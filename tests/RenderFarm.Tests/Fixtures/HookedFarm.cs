using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using RenderFarm.Cli.Services;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;
using RenderFarm.Worker;

namespace RenderFarm.Tests.Fixtures;

/// <summary>A coordinator and one worker, with no HTTP, on a folder store whose calls a test can hold up or fail.</summary>
internal sealed class HookedFarm : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly RenderWorker _worker;
    private readonly StoreUpkeep _upkeep;
    private readonly Task _running;

    /// <param name="around">Given the name and key of each call that changes the store, and the call to make.</param>
    public HookedFarm(TempFolder folder, Action<string, string, Action> around)
    {
        var store = new HookedStore(new FolderStore(folder["store"]), around);
        Farm = new(new FarmOptions { StateFolder = folder["state"] }, store, TimeProvider.System, NullLogger.Instance);
        _worker = new RenderWorker(store, new WorkerOptions { Id = "only", Threads = 1 });
        _upkeep = new StoreUpkeep(Farm, TimeProvider.System, NullLogger.Instance);
        _running = RunAsync();
    }

    public Coordinator.Jobs.Farm Farm { get; }

    public Task<string> Submit(string job) =>
        Farm.SubmitAsync(JobIntake.NewId(), Encoding.UTF8.GetBytes(job), new Submission("http", null), []);

    public JobState? StateOf(string id) => Farm.Read(sql => sql.StateOf(id));

    public Task UntilCleanedUp() => CommandLine.Until(
        () => Farm.Read(sql => sql.Number("SELECT count(*) FROM cleanups")) == 0, "no folder waits to be deleted");

    public async ValueTask DisposeAsync()
    {
        await _upkeep.StopAsync(CancellationToken.None);
        await _stop.CancelAsync();
        await _running;
        _upkeep.Dispose();
        _worker.Dispose();
        Farm.Dispose();
        _stop.Dispose();
    }

    private async Task RunAsync()
    {
        var (bus, workers) = FarmBuses.InMemory(Farm.Loop, _worker);
        await bus.StartAsync(CancellationToken.None);
        await _upkeep.StartAsync(_stop.Token);
        var coordinator = await WorkerEndpoint.Connect(bus);
        await Task.WhenAll(_worker.RunAsync(coordinator, _stop.Token), Farm.Loop.RunAsync(workers, _stop.Token));
        await bus.StopAsync(CancellationToken.None);
    }

    private sealed class HookedStore(FolderStore store, Action<string, string, Action> around) : IFarmStore
    {
        public void Write(string key, Blob content) => around(nameof(Write), key, () => store.Write(key, content));

        public void DeleteFolder(string folder) => around(nameof(DeleteFolder), folder, () => store.DeleteFolder(folder));

        public IPendingFile CreateFile(string key, string path)
        {
            var made = new List<IPendingFile>();
            around(nameof(CreateFile), key, () => made.Add(store.CreateFile(key, path)));
            return made[0];
        }

        public Blob? Read(string key) => store.Read(key);

        public void Delete(string key) => store.Delete(key);

        public Stream? OpenFile(string key) => store.OpenFile(key);

        public FileStamp? Stamp(string key) => store.Stamp(key);

        public IEnumerable<string> List(string folder) => store.List(folder);

        public long Measure(string folder) => store.Measure(folder);

        public void SweepUnfinished(string folder) => store.SweepUnfinished(folder);

        public void Dispose() => store.Dispose();
    }
}
