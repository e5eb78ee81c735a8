using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Tests.Scheduling.Scale;

/// <summary>Takes turns as <see cref="SchedulerLoop"/> does, and acts on each only once its cost has passed.</summary>
internal sealed class ScaleCoordinator : ISchedulerEffects
{
    public const string JobId = "job";
    public const int Cores = 16;

    private readonly ScaleFarm _farm;
    private readonly SingleJobKeeper _keeper;
    private readonly ScaleAssembler _assembler;
    private readonly Queue<Action<Scheduler>> _news = [];
    private readonly List<Action> _afterCommit = [];

    /// <summary>What it will cost to delete each folder of blobs.</summary>
    private readonly Dictionary<string, double> _deleteSeconds = [];

    private bool _isInTurn;

    public ScaleCoordinator(ScaleFarm farm, SingleJobKeeper keeper, SchedulerOptions options)
    {
        (_farm, _keeper) = (farm, keeper);
        options = options with { Cores = Cores };
        Scheduler = new Scheduler(options, farm.Time, this, keeper);

        // The scheduler's thread has a core, and messages have two.
        _assembler = new ScaleAssembler(farm, options.StoreWorkAtOnce, Cores - 3);
        Tick();
    }

    public Scheduler Scheduler { get; }

    public bool HasFinished { get; private set; }

    public void Submit(JobPlan plan) =>
        Post(scheduler => scheduler.Add(JobId, plan, new LocalOutputFolder("never-written"), SavedProgress.None));

    public void Post(Action<Scheduler> news)
    {
        _news.Enqueue(news);
        TakeTurn();
    }

    public void Send(string workerId, RunBatch batch) => _afterCommit.Add(() =>
    {
        foreach (var task in batch.Tasks)
        {
            var folder = BlobKeys.PassFolder(task);
            var seconds = _farm.Costs.Task(_farm.PassOf(task)).DeleteSeconds;
            _deleteSeconds[folder] = _deleteSeconds.GetValueOrDefault(folder) + seconds;
        }

        _farm.Send(workerId, batch);
    });

    public void Send(string workerId, DropBatches drop) => _afterCommit.Add(() => _farm.Send(workerId, drop));

    public void Join(JoinOrder order) =>
        _afterCommit.Add(() => _assembler.Join(order, result => Post(scheduler => scheduler.Joined(result))));

    public void Abandon(ScheduledJob job)
    {
        // No job fails here, so none leaves a file unfinished.
    }

    public void Free(string folder) =>
        _afterCommit.Add(() => _assembler.Delete(_deleteSeconds.Remove(folder, out var seconds) ? seconds : 0));

    private void Tick()
    {
        Post(scheduler => scheduler.Tick());
        _farm.Time.After(SchedulerLoop.TickInterval.TotalSeconds, Tick);
    }

    private void TakeTurn()
    {
        if (_isInTurn || _news.Count == 0)
        {
            return;
        }

        _isInTurn = true;
        _farm.Time.After(_farm.Costs.Turn(Decide), () =>
        {
            _afterCommit.ForEach(effect => effect());
            _afterCommit.Clear();
            _isInTurn = false;
            HasFinished = _keeper.Outcome.IsCompleted
                && (_keeper.Outcome.Result is { } failure ? throw new InvalidOperationException($"{failure}") : true);
            TakeTurn();
        });
    }

    private void Decide()
    {
        for (var taken = 0; taken < SchedulerLoop.MostNewsInTurn && _news.TryDequeue(out var news); taken++)
        {
            news(Scheduler);
        }

        Scheduler.Dispatch();
        _keeper.Commit(Scheduler);
    }
}
