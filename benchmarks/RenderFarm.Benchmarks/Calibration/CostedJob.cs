using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;
using RenderFarm.Tests.Scheduling.Scale;

namespace RenderFarm.Benchmarks.Calibration;

/// <summary>A planned job whose costs have been measured on this machine, to be run on simulated farms.</summary>
internal sealed class CostedJob : IDisposable
{
    /// <summary>Below this loss of efficiency, nothing is named as a bottleneck.</summary>
    private const double SmallestLoss = 0.02;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("renderfarm-benchmarks-");
    private readonly JobPlan _plan;
    private readonly StoreCosts _store;
    private readonly TaskSamples _tasks;
    private readonly Dictionary<OutputPlan, JoinCost> _joins;
    private readonly FarmCosts _costs;

    public CostedJob(JsonObject document, BrokerCost broker)
    {
        using var store = new FolderStore(Path.Combine(_folder.FullName, "store"));
        _plan = Planner.Plan(document, JobEnvironment.Standard, new FarmOutputFolder(store, ScaleCoordinator.JobId), []);
        _store = StoreCosts.Measure(store);
        _tasks = new TaskSamples(_plan, _store);
        var joins = new JoinSamples(store, _store);
        _joins = _plan.SegmentsAt(0).ToDictionary(
            segment => segment.Output, segment => joins.Measure(segment, _tasks.BlobsOf(segment.Pass, segment.Slot)));
        _costs = new FarmCosts(_tasks.CostOf, output => _joins[output], broker, ThreadTime.Of);
    }

    /// <summary>Runs with every cost and mishap.</summary>
    public ScaleResult Run(int workers, int seed) => RunWithState(_costs, Mishaps.Usual, workers, seed);

    /// <summary>Runs with nothing but the tasks, and then with one cost at a time, to find which takes the most.</summary>
    public string FindBottleneck(int workers)
    {
        var free = new FarmCosts(
            pass => _tasks.CostOf(pass) with { DeleteSeconds = 0 }, _ => JoinCost.Free, BrokerCost.Free, FarmCosts.TurnsOf(0));
        double With(FarmCosts costs, Mishaps mishaps) => new ScaleFarm(_plan, costs, mishaps).Run(workers).Efficiency;
        var ideal = With(free, Mishaps.None);
        (string Name, double Efficiency)[] alone =
        [
            ("joining", With(free with { Task = _costs.Task, Join = _costs.Join }, Mishaps.None)),
            ("the broker", With(free with { Broker = _costs.Broker }, Mishaps.None)),
            ("the scheduler", RunWithState(free with { Turn = _costs.Turn }, Mishaps.None, workers, 1).Efficiency),
            ("stragglers and deaths", With(free, Mishaps.Usual)),
        ];
        var shares = alone.Select(cost => $"{cost.Name} {cost.Efficiency:0.0%}");
        Console.Error.WriteLine($"{workers} workers, each cost alone: none {ideal:0.0%}, {string.Join(", ", shares)}");
        var worst = alone.MinBy(cost => cost.Efficiency);
        return worst.Efficiency / ideal < Math.Min(ideal, 1 - SmallestLoss) ? $"{worst.Name} ({worst.Efficiency:0%} alone)"
            : ideal < 1 - SmallestLoss ? $"too few tasks at once ({ideal:0%} alone)"
            : "none";
    }

    /// <summary>What was measured, in words.</summary>
    public string DescribeCosts()
    {
        var tasks = _plan.Graph.Stages.Select(stage =>
            $"{_plan.Census[stage]:N0} {stage.Kind} of {1000 * _tasks.CostOf(CommonPassOf(stage)).Seconds:0.0} ms");
        var joins = _joins.Values.Select(join =>
            $"{join.PieceBytes / 1e6:0.00} MB pieces, copied at {join.PieceBytes / join.CopySeconds / 1e9:0.0} GB/s, "
            + $"hashed {(join.IsHashedAsCopied ? "meanwhile" : "afterwards")} at {join.PieceBytes / join.HashSeconds / 1e9:0.0}, "
            + $"closed in {1000 * join.FlushSeconds:0.0} ms");
        return $"Tasks: {string.Join(", ", tasks)}. Files: {string.Join("; ", joins)}. "
            + $"Store: read {_store.Read}, write {_store.Write}, delete {_store.Delete}. "
            + $"Broker: {1000 * _costs.Broker.Latency:0.00} ms, {_costs.Broker.MessagesPerSecond:N0} messages a second";
    }

    public void Dispose()
    {
        _tasks.Dispose();
        _folder.Delete(recursive: true);
    }

    private static Pass CommonPassOf(Stage stage) => stage is Reduction ? new Pass(stage, 0, 0) : stage.ResultFor(0);

    private ScaleResult RunWithState(FarmCosts costs, Mishaps mishaps, int workers, int seed)
    {
        using var database = new StateDatabase(_folder.FullName, $"{Guid.NewGuid():N}.db");
        var keeper = new StateKeeper(database, new NewJob(ScaleCoordinator.JobId, _plan, []));
        return new ScaleFarm(_plan, costs, mishaps, seed, keeper).Run(workers);
    }
}
