using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>
/// Keeps a real worker's side of the protocol. Its tasks only take time, and check and leave marks in the store.
/// </summary>
internal sealed class SimulatedWorker(SimulatedFarm farm, string id, int threads)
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

    public double TaskSeconds { get; set; } = 0.3;

    /// <summary>Which tasks fail here.</summary>
    public Func<SimulatedJob, TaskId, bool> Fails { get; set; } = (_, _) => false;

    public bool IsDead { get; set; }

    public double FrozenUntil { get; set; }

    public int Runs { get; private set; }

    public int Batches { get; private set; }

    public bool IsIdle => IsDead || _held.Count == 0;

    public void Start() => After(farm.Random.NextDouble(), Beat);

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

    private void After(double seconds, Action action) => farm.Time.After(seconds, () =>
    {
        if (FrozenUntil > farm.Time.Seconds)
        {
            After(FrozenUntil - farm.Time.Seconds + 1e-6, action);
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
        farm.Tell(scheduler => scheduler.Heard(heartbeat));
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
        if (results.Count < batch.Tasks.Length && !_dropped.Contains(batch.BatchId) && _condition == WorkerCondition.Ready)
        {
            Run(farm.Jobs[batch.JobId], batch.Tasks[results.Count], result => Continue(batch, [.. results, result]));
            return;
        }

        var unstarted = batch.Tasks.Skip(results.Count).Select(task => new TaskResult(task, TaskOutcome.NotRun));
        var report = new BatchReport(batch.BatchId, Id, [.. results, .. unstarted]);
        farm.Tell(scheduler => scheduler.Reported(report));
        _held.Remove(batch.BatchId);
        _dropped.Remove(batch.BatchId);
        _running--;
        StartNext();
    }

    private void Run(SimulatedJob job, TaskId task, Action<TaskResult> ended)
    {
        Runs++;
        job.Runs++;
        var pass = job.PassOf(task);
        var seconds = TaskSeconds * (0.5 + farm.Random.NextDouble());

        // A tile reads itself and a neighbour, so a loss elsewhere goes unseen.
        var missing = pass.Needs()
            .SelectMany(need => new[] { task.Part, task.Part + 1 }.Select(part => (Need: need, Part: part % need.Parts)))
            .Where(read => !farm.Store.Has(read.Need, read.Part))
            .Select(read => read.Need.Task(read.Part))
            .FirstOrDefault();
        After(seconds, () =>
        {
            if (farm.Kills(job, task))
            {
                farm.Replace(this);
                return;
            }

            var outcome = missing is not null ? TaskOutcome.InputLost
                : Fails(job, task) ? TaskOutcome.Failed
                : farm.Store.IsFull ? TaskOutcome.StoreFailed
                : TaskOutcome.Done;
            if (outcome == TaskOutcome.Done)
            {
                farm.Store.Write(pass, task.Part);
            }

            ended(new TaskResult(task, outcome, seconds, new JobError("$", "the simulated cause"), missing)
            {
                Bytes = SimulatedStore.PartBytes,
                IsStoreFull = outcome == TaskOutcome.StoreFailed,
            });
        });
    }
}
