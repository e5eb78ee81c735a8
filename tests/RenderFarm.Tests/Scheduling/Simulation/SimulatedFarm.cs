using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Reuse;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>The real scheduler in a simulated world, on a fake clock. A seed decides all that happens.</summary>
internal sealed class SimulatedFarm
{
    /// <summary>What workers sent while there was no coordinator.</summary>
    private readonly List<Action<Scheduler>> _queued = [];

    public SimulatedFarm(int seed = 1, SchedulerOptions? options = null)
    {
        Random = new Random(seed);
        Options = (options ?? new SchedulerOptions()) with { Cores = 2 };
        Broker = new SimulatedBroker(Time, Random);
        Coordinator = new SimulatedCoordinator(this);
    }

    public Random Random { get; }

    public SchedulerOptions Options { get; }

    public Timeline Time { get; } = new();

    public SimulatedStore Store { get; } = new();

    public SimulatedBroker Broker { get; }

    public SimulatedCoordinator Coordinator { get; private set; }

    public Dictionary<string, SimulatedWorker> Workers { get; } = [];

    public Dictionary<string, SimulatedJob> Jobs { get; } = [];

    /// <summary>The cache's rows in the database.</summary>
    public Dictionary<string, CachedPass> Cached { get; } = [];

    public List<string> Troubles { get; } = [];

    public List<TaskAttempt> Attempts { get; } = [];

    /// <summary>The longest that the deletion of a folder takes.</summary>
    public double DeletionSeconds { get; set; }

    /// <summary>How often blobs that a job held were taken away.</summary>
    public int Losses { get; set; }

    /// <summary>The id of a job whose files cannot be written, though the store works.</summary>
    public string? Unwritable { get; set; }

    /// <summary>Which tasks take their worker down.</summary>
    public Func<SimulatedJob, TaskId, bool> Kills { get; set; } = (_, _) => false;

    public SimulatedWorker AddWorker(int threads = 1)
    {
        var worker = new SimulatedWorker(this, $"w{Workers.Count}", threads);
        Workers.Add(worker.Id, worker);
        worker.Start();
        return worker;
    }

    public List<SimulatedWorker> AddWorkers(int count) => [.. Enumerable.Range(0, count).Select(_ => AddWorker())];

    /// <summary>Kills a worker, and starts another as a supervisor would.</summary>
    public void Replace(SimulatedWorker worker)
    {
        worker.IsDead = true;
        Time.After(2, () => AddWorker(threads: 2));
    }

    public SimulatedJob Submit(JobPlan plan)
    {
        var job = new SimulatedJob($"job{Jobs.Count}", plan);
        Jobs.Add(job.Id, job);
        Coordinator.Schedule(job);
        return job;
    }

    public void SetPaused(SimulatedJob job, bool isPaused)
    {
        job.IsPaused = isPaused;
        Coordinator.Schedule(job);
    }

    public void RestartCoordinator(double downSeconds)
    {
        if (!Coordinator.IsDead)
        {
            Coordinator.IsDead = true;
            Time.After(downSeconds, () =>
            {
                Coordinator = new SimulatedCoordinator(this);
                _queued.ForEach(Coordinator.Turn);
                _queued.Clear();
            });
        }
    }

    /// <summary>Sends a worker's message to whichever coordinator there is or will be.</summary>
    public void Tell(Action<Scheduler> message) => Broker.Carry(() =>
    {
        if (Coordinator.IsDead)
        {
            _queued.Add(message);
        }

        Coordinator.Turn(message);
    });

    /// <summary>Runs until the job has ended, and returns the seconds that this took.</summary>
    public double Finish(SimulatedJob job) => Time.RunUntil(() => job.HasEnded);
}
