using System.Text;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs;
using RenderFarm.Storage.Inputs.Files;
using RenderFarm.Storage.Outputs;
using RenderFarm.Worker;

namespace RenderFarm.Tests.Fixtures;

/// <summary>
/// The real scheduler, task runner and assembler on one thread, with whatever is pending done in a seeded random order
/// and some tasks run twice. Nothing is cached, so a read of a blob that was not declared, and so was freed, fails.
/// </summary>
internal sealed class ShuffledFarm : ISchedulerEffects, IDisposable
{
    private const string Id = "shuffled";

    private readonly MemoryStore _store = new(long.MaxValue);
    private readonly List<Action> _pending = [];
    private readonly Random _random;
    private readonly Scheduler _scheduler;
    private readonly SingleJobKeeper _keeper = new((_, _) => { }, _ => { });
    private readonly Assembler _assembler;
    private readonly TaskRunner _runner;
    private readonly JobEnvironment _environment;

    private ShuffledFarm(int seed, JobEnvironment environment)
    {
        (_random, _environment) = (new Random(seed), environment);
        _scheduler = new Scheduler(new SchedulerOptions { StoreRetry = null }, TimeProvider.System, this, _keeper);
        _assembler = new Assembler(_store, freesParts: false);
        _runner = new TaskRunner(
            _store, new WorkerOptions { Id = Id, CacheBytes = 0, Jobs = environment, Inputs = new LocalInputFiles("") });
    }

    /// <summary>Renders a job's files into a folder, and returns the number of tasks that it took.</summary>
    public static long Render(string job, TempFolder folder, int seed = 1, JobEnvironment? environment = null)
    {
        using var farm = new ShuffledFarm(
            seed, (environment ?? JobEnvironment.Standard) with { Inputs = ImageInputs.Local(folder.Path) });
        return farm.Run(job, new LocalOutputFolder(folder.Path));
    }

    public void Send(string workerId, RunBatch batch) => _pending.Add(() =>
        _scheduler.Reported(new BatchReport(batch.BatchId, Id, Array.ConvertAll(batch.Tasks, task => Run(batch, task)))));

    public void Send(string workerId, DropBatches drop)
    {
    }

    public void Join(JoinOrder order) => _pending.Add(() => _scheduler.Joined(_assembler.Join(order)));

    public void Abandon(ScheduledJob job) => _assembler.Abandon(job);

    public void Free(string folder) => _store.DeleteFolder(folder);

    public void Dispose() => _store.Dispose();

    private long Run(string job, LocalOutputFolder folder)
    {
        var document = JobText.Parse(Encoding.UTF8.GetBytes(job), Limits.Default, []);
        var plan = Planner.Plan(document, _environment, folder, []);
        using var stored = Blob.Copy<byte>(StoredJob.Pack(document, plan.Graph));
        _store.Write(BlobKeys.Job(Id), stored);
        var scheduled = _scheduler.Add(Id, plan, folder, SavedProgress.None);
        _scheduler.Heard(new WorkerHeartbeat(Id, 1, ContentKey.EngineVersion, 16, 0, WorkerCondition.Ready, []));
        for (_scheduler.Dispatch(); !_keeper.Outcome.IsCompleted; _scheduler.Dispatch())
        {
            Assert.NotEmpty(_pending);
            var index = _random.Next(_pending.Count);
            var next = _pending[index];
            _pending.RemoveAt(index);
            next();
        }

        return _keeper.Outcome.Result is { } failure ? throw new BadJobException([failure]) : scheduled.Progress.TasksDone;
    }

    private TaskResult Run(RunBatch batch, TaskId task)
    {
        var result = _runner.Run(batch.JobKey, task, CancellationToken.None);
        Assert.True(result.Outcome is TaskOutcome.Done or TaskOutcome.JobAtFault, result.ToString());
        return _random.Next(4) == 0 ? _runner.Run(batch.JobKey, task, CancellationToken.None) : result;
    }
}
