using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Queue;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Scheduling.Scale;

/// <summary>How one job went.</summary>
/// <param name="Seconds">From its start to its last file.</param>
/// <param name="UsefulSeconds">What its tasks take, once each, on a sound worker.</param>
/// <param name="StoreBytes">What those tasks and the joins read and write.</param>
/// <param name="Runs">The tasks that were started, repeats too.</param>
internal sealed record ScaleResult(
    int Workers, double Seconds, double UsefulSeconds, double StoreBytes, long Batches, long Runs)
{
    public double Efficiency => UsefulSeconds / (Workers * Seconds);
}

/// <summary>
/// The real scheduler with one job and any number of one-thread workers, on a fake clock. Everything takes the time
/// that it is said to cost, and waits its turn at the broker, the scheduler and the coordinator's cores.
/// </summary>
internal sealed class ScaleFarm
{
    /// <summary>A task takes up to this much more or less than its stage's mean.</summary>
    private const double Spread = 0.2;

    private readonly JobPlan _plan;
    private readonly Mishaps _mishaps;
    private readonly Random _random;
    private readonly Station _broker;
    private readonly Station _outbox;
    private readonly Dictionary<string, Worker> _workers = [];
    private readonly HashSet<TaskId> _counted = [];

    /// <summary>Each death comes when so many tasks have been started.</summary>
    private readonly PriorityQueue<long, long> _deaths = new();

    private double _usefulSeconds;
    private long _batches;
    private long _runs;

    /// <param name="keeper">What the scheduler commits to; by default, nothing.</param>
    public ScaleFarm(
        JobPlan plan, FarmCosts costs, Mishaps mishaps, int seed = 1, SingleJobKeeper? keeper = null,
        SchedulerOptions? options = null)
    {
        (_plan, Costs, _mishaps, _random) = (plan, costs, mishaps, new Random(seed));
        (_broker, _outbox) = (new Station(Time, 1), new Station(Time, QueueService.SentAtOnce));
        keeper ??= new SingleJobKeeper((_, _) => { }, _ => { });
        Coordinator = new ScaleCoordinator(this, keeper, options ?? new SchedulerOptions());
    }

    public Timeline Time { get; } = new();

    public FarmCosts Costs { get; }

    public ScaleCoordinator Coordinator { get; }

    public double StoreBytes { get; set; }

    public ScaleResult Run(int workers)
    {
        for (var index = 0; index < workers; index++)
        {
            var isSlow = (int)((index + 1) * _mishaps.SlowWorkers) > (int)(index * _mishaps.SlowWorkers);
            AddWorker(isSlow ? Mishaps.SlowWorkerFactor : 1);
        }

        for (var deaths = 0; deaths < workers * _mishaps.Deaths; deaths++)
        {
            var runs = _random.NextInt64(_plan.Census.Total);
            _deaths.Enqueue(runs, runs);
        }

        Time.RunUntil(() => Coordinator.Scheduler.Workers.All.Count == workers);
        Coordinator.Submit(_plan);
        var seconds = Time.RunUntil(() => Coordinator.HasFinished, patience: 1e5);
        return new ScaleResult(workers, seconds, _usefulSeconds, StoreBytes, _batches, _runs);
    }

    public Pass PassOf(TaskId task) =>
        new(_plan.Graph.FindStage(task.Stage) ?? throw new KeyNotFoundException(task.Stage), task.Frame, task.Round);

    public void Send(string workerId, RunBatch batch)
    {
        _batches++;
        Carry(() => _workers[workerId].Accept(batch));
    }

    public void Send(string workerId, DropBatches drop) => Carry(() => _workers[workerId].Drop(drop));

    /// <summary>Publishes a frame's event. The outbox has only so many on their way at once.</summary>
    public void Announce() => _outbox.Enter(() => Carry(_outbox.Leave));

    private void Carry(Action deliver) =>
        _broker.Use(1 / Costs.Broker.MessagesPerSecond, () => Time.After(Costs.Broker.Latency, deliver));

    private void AddWorker(double slowness)
    {
        var worker = new Worker(this, $"w{_workers.Count}", slowness);
        _workers.Add(worker.Id, worker);
        worker.Start();
    }

    /// <summary>Starts a task, and says how long it will take on a sound worker.</summary>
    private double Start(Worker worker, TaskId task)
    {
        var cost = Costs.Task(PassOf(task));
        var seconds = cost.Seconds * (1 + Spread * (2 * _random.NextDouble() - 1));
        if (_counted.Add(task))
        {
            _usefulSeconds += seconds;
            StoreBytes += cost.StoreBytes;
        }

        if (++_runs > (_deaths.Count > 0 ? _deaths.Peek() : long.MaxValue))
        {
            _deaths.Dequeue();
            worker.IsDead = true;
            Time.After(Mishaps.SecondsToReplace, () => AddWorker(worker.Slowness));
        }

        return _random.NextDouble() < _mishaps.SlowTasks ? Mishaps.SlowTaskFactor * seconds : seconds;
    }

    private sealed class Worker(ScaleFarm farm, string id, double slowness)
        : WorkerProtocol(farm.Time, farm._random, id, threads: 1)
    {
        public double Slowness => slowness;

        protected override void Tell(Action<Scheduler> message) => farm.Carry(() => farm.Coordinator.Post(message));

        protected override void Run(string jobId, TaskId task, Action<TaskResult> ended)
        {
            var seconds = slowness * farm.Start(this, task);
            After(seconds, () => ended(new TaskResult(task, TaskOutcome.Done, seconds)));
        }
    }
}
