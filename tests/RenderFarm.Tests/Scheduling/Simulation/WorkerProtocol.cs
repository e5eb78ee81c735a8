using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>Keeps a real worker's side of the protocol on a fake clock. What a task does is left open.</summary>
internal abstract class WorkerProtocol(Timeline time, Random random, string id, int threads)
{
    private readonly Queue<RunBatch> _waiting = [];
    private readonly HashSet<Guid> _held = [];
    private readonly HashSet<Guid> _dropped = [];
    private WorkerCondition _condition = WorkerCondition.Ready;
    private long _heartbeats;
    private int _running;

    public string Id { get; } = id;

    public int EngineVersion { get; set; } = ContentKey.EngineVersion;

    public string? Problem { get; set; }

    public bool IsDead { get; set; }

    public double FrozenUntil { get; set; }

    public int Batches { get; private set; }

    public bool IsIdle => IsDead || _held.Count == 0;

    public void Start() => After(random.NextDouble(), Beat);

    public void Drain() => _condition = WorkerCondition.Draining;

    public void Accept(RunBatch batch) => After(0, () =>
    {
        if (_condition == WorkerCondition.Ready && _held.Add(batch.BatchId))
        {
            _waiting.Enqueue(batch);
            StartNext();
        }
    });

    public void Drop(DropBatches drop) => After(0, () => _dropped.UnionWith(drop.BatchIds.Where(_held.Contains)));

    /// <summary>Sends a message to the coordinator.</summary>
    protected abstract void Tell(Action<Scheduler> message);

    protected abstract void Run(string jobId, TaskId task, Action<TaskResult> ended);

    /// <summary>Plans something that happens late if the worker is frozen, and never if it has died.</summary>
    protected void After(double seconds, Action action) => time.After(seconds, () =>
    {
        if (FrozenUntil > time.Seconds)
        {
            After(FrozenUntil - time.Seconds + 1e-6, action);
        }
        else if (!IsDead)
        {
            action();
        }
    });

    private void Beat()
    {
        IsDead = _condition == WorkerCondition.Draining && _running == 0;
        var condition = IsDead ? WorkerCondition.Stopped : Problem is null ? _condition : WorkerCondition.Unfit;
        var heartbeat = new WorkerHeartbeat(Id, ++_heartbeats, EngineVersion, threads, 0, condition, [.. _held], Problem);
        Tell(scheduler => scheduler.Heard(heartbeat));
        After(1, Beat);
    }

    private void StartNext()
    {
        if (_running < threads && _condition == WorkerCondition.Ready && _waiting.TryDequeue(out var batch))
        {
            _running++;
            Batches++;
            Continue(batch, []);
        }
    }

    private void Continue(RunBatch batch, List<TaskResult> results)
    {
        var mayGoOn = !_dropped.Contains(batch.BatchId) && _condition == WorkerCondition.Ready;
        if (results.Count < batch.Tasks.Length && mayGoOn)
        {
            Run(batch.JobId, batch.Tasks[results.Count], result => Continue(batch, [.. results, result]));
            return;
        }

        var unstarted = batch.Tasks.Skip(results.Count).Select(task => new TaskResult(task, TaskOutcome.NotRun));
        var report = new BatchReport(batch.BatchId, Id, [.. results, .. unstarted]);
        Tell(scheduler => scheduler.Reported(report));
        _held.Remove(batch.BatchId);
        _dropped.Remove(batch.BatchId);
        _running--;
        StartNext();
    }
}
