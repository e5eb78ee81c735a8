using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Scheduling;

public sealed class RandomFaultTests
{
    private const string Small = """ "width": 32, "height": 32, "tile": 16 """;

    /// <summary>One late frame of a simulation: many rounds, of which only the last is wanted.</summary>
    private readonly JobPlan _chain = SimulatedJob.PlanOf("slide", $"{Small}, \"frames\": \"5\"");
    private readonly JobPlan[] _plans;

    public RandomFaultTests() => _plans =
    [
        _chain,
        SimulatedJob.PlanOf("", """ "width": 96, "height": 96, "tile": 16 """),
        SimulatedJob.PlanOf("", $"{Small}, \"frames\": \"0-3\", \"priority\": 70"),
        SimulatedJob.PlanOf("slide blur", $"{Small}, \"frames\": \"3-0\""),
        SimulatedJob.PlanOf("count", $"{Small}, \"frames\": \"0-12x3\", \"priority\": 30"),
        SimulatedJob.PlanOf(
            "slide count", $"{Small}, \"frames\": \"1,3\"", """{ "path": "#.tif" }, { "path": "#.png", "from": "noise" }"""),
        SimulatedJob.PlanOf("count", """ "width": 3072, "height": 1024, "frames": "0-7" """),
    ];

    /// <summary>To look at one failure, give its seed as the first and 1 as the count.</summary>
    [Theory]
    [InlineData(0, 3000, false)]
    [InlineData(15041, 1, false)]
    [InlineData(0, 1000, true)]
    public void Every_job_completes_and_leaves_only_what_is_cached_whatever_goes_wrong(int firstSeed, int count, bool caches)
    {
        var (troubles, reusing) = (new List<string>(), 0);
        foreach (var seed in Enumerable.Range(firstSeed, count))
        {
            // Half of the farms let a job have only the fewest frames open.
            var options = seed % 2 == 0 ? new SchedulerOptions() : new SchedulerOptions { OpenFrameBytes = 0 };

            // Caches hold from two small passes to everything.
            var farm = new SimulatedFarm(seed, options with { CacheBytes = caches ? 1_000_000L << (seed % 5) : 0 });
            var fault = Record.Exception(() => Run(farm));
            Assert.True(fault is null, $"Seed {seed}, at {farm.Time.Seconds} s: {fault}\n{string.Join('\n', farm.Troubles)}");
            troubles.AddRange(farm.Troubles);
            reusing += farm.Jobs.Values.Any(job => job.TasksReused > 0) ? 1 : 0;
        }

        Assert.InRange(reusing, caches ? count / 10 : 0, caches ? count : 0);

        // The faults must have struck while there was something to hit.
        Assert.All(
            ["has been silent", "is lost", "cannot use the store", "cannot write"],
            kind => Assert.InRange(troubles.Count(trouble => trouble.Contains(kind)), count / 50, int.MaxValue));
    }

    private void Run(SimulatedFarm farm)
    {
        var random = farm.Random;
        for (var workers = random.Next(1, 5); workers > 0; workers--)
        {
            farm.AddWorker(threads: random.Next(1, 3));
        }

        // Jobs may be alike, and then share their blobs.
        var plans = random.GetItems(_plans, random.Next(1, 4));
        farm.Submit(plans[0]);
        Array.ForEach(plans[1..], plan => farm.Time.After(random.NextDouble() * 5, () => farm.Submit(plan)));
        for (var again = farm.Options.CacheBytes > 0 ? 3 : 0; again > 0; again--)
        {
            var plan = random.GetItems([.. plans, _chain], 1)[0];
            farm.Time.After(random.NextDouble() * 20, () => farm.Submit(plan));
        }

        var faults = new FaultSchedule(farm);
        faults.Plan(random.Next(10));

        farm.Time.RunFor(Math.Max(farm.Options.CacheBytes > 0 ? 20 : 5, faults.Seconds));
        farm.Jobs.Values.ToList().ForEach(job => farm.Finish(job));

        foreach (var job in farm.Jobs.Values)
        {
            job.AssertCompleted();

            // The noise, a round and the next. A loss leaves two more waiting while the chain is rebuilt.
            Assert.True(job.Plan != _chain || job.MostPasses <= 3 + (2 * farm.Losses), $"{job.MostPasses} passes");
        }

        // Late work is swept when it is reported. What is never reported waits for the coordinator's regular sweep.
        Assert.All(
            farm.Store.Folders,
            folder => Assert.Equal(farm.Cached.ContainsKey(folder), farm.Coordinator.Scheduler.Holds.IsHeld(folder)));
        farm.Time.RunUntil(() => farm.Workers.Values.All(worker => worker.IsIdle));
        if (faults.MayHideBlobs)
        {
            farm.Coordinator.SweepStore();
        }

        farm.Time.RunUntil(() => farm.Store.Folders.All(farm.Cached.ContainsKey), patience: 60);
        Assert.Empty(farm.Coordinator.Scheduler.Jobs);
        Assert.All(farm.Coordinator.Scheduler.Workers.All, worker => Assert.Empty(worker.Batches));
    }
}
