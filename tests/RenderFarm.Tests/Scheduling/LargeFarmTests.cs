using RenderFarm.Coordinator.Planning;
using RenderFarm.Tests.Planning;
using RenderFarm.Tests.Scheduling.Scale;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Scheduling;

/// <summary>Costs here are made up, and seconds are the fake clock's. The benchmarks use measured ones.</summary>
public sealed class LargeFarmTests
{
    private static readonly Mishaps OneDeath = Mishaps.None with { Deaths = 1e-6 };

    [Fact]
    public void A_hundred_workers_draw_ten_thousand_quick_frames_at_nine_tenths_of_their_speed()
    {
        var join = new JoinCost(0.0003, 0.0003, IsHashedAsCopied: true, CloseSeconds: 0.0003, FlushSeconds: 0.004);

        var result = new ScaleFarm(Frames(10_000, width: 2048), Costs(0.02, join), Mishaps.Usual).Run(100);

        Assert.InRange(result.Efficiency, 0.9, 1);
        Assert.InRange(result.Batches, 1000, 1000 * result.Seconds);
        Assert.InRange(result.Runs, 20_000, 20_200);
    }

    [Fact]
    public void A_thousand_workers_all_find_frames_however_large_those_are()
    {
        // 256 of these would be open on a small farm.
        var plan = Frames(30_000, width: 1024);
        var farm = new ScaleFarm(plan, Costs(1), Mishaps.None, options: new() { OpenFrameBytes = 256 * plan.FrameBytes });

        Assert.InRange(farm.Run(1000).Efficiency, 0.9, 1);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    public void A_death_in_a_job_of_rounds_costs_a_moment_and_not_the_workers_timeout(int workers)
    {
        var plan = SimulatedJob.PlanOf("slide", """ "width": 8192, "height": 8192, "tile": 1024, "frames": "10" """);
        var sound = new ScaleFarm(plan, Costs(0.1), Mishaps.None).Run(workers);

        var results = Enumerable.Range(1, 5).Select(seed => new ScaleFarm(plan, Costs(0.1), OneDeath, seed).Run(workers));

        // A death among a kind's very first tasks is raced too, once the others have shown how long they take.
        Assert.All(results, result => Assert.InRange(result.Seconds - sound.Seconds, 0, 0.6));
    }

    [Fact]
    public void Rounds_that_leave_workers_idle_soon_leave_out_the_slow_ones()
    {
        var plan = SimulatedJob.PlanOf("slide", """ "width": 8192, "height": 8192, "tile": 1024, "frames": "50" """);
        var sound = new ScaleFarm(plan, Costs(0.1), Mishaps.None).Run(100);

        var mixed = new ScaleFarm(plan, Costs(0.1), Mishaps.None with { SlowWorkers = 0.1 }).Run(100);

        Assert.InRange(mixed.Seconds / sound.Seconds, 1, 1.2);
    }

    [Fact]
    public void A_dead_workers_piece_is_drawn_again_before_its_file_falls_far_behind()
    {
        // The file is joined only a quarter faster than it is drawn, so it would take 40 s to make up a timeout.
        var costs = Costs(0.1, JoinCost.Free with { CopySeconds = 0.0008 });

        var results = Enumerable.Range(1, 3).Select(seed => new ScaleFarm(Still(10_000), costs, OneDeath, seed).Run(100));

        Assert.All(results, result => Assert.InRange(result.Seconds, 10, 11));
    }

    [Fact]
    public void The_few_quick_tasks_of_each_round_are_spread_out_and_not_batched()
    {
        var plan = SimulatedJob.PlanOf("slide", """ "width": 2048, "height": 2048, "tile": 1024, "frames": "200" """);

        var result = new ScaleFarm(plan, Costs(0.01), Mishaps.None).Run(100);

        Assert.Equal(plan.Census.Total, result.Batches);
    }

    [Theory]
    [InlineData(true, 20)]
    [InlineData(false, 30)]
    public void The_model_bounds_a_file_by_its_copying_and_hashing(bool isHashedAsCopied, double seconds)
    {
        var costs = Costs(0.01, new JoinCost(CopySeconds: 0.01, HashSeconds: 0.02, isHashedAsCopied, 0, 0));

        Assert.InRange(new ScaleFarm(Still(1000), costs, Mishaps.None).Run(100).Seconds, seconds, seconds + 0.2);
    }

    [Fact]
    public void A_jammed_broker_sets_the_pace_and_races_do_not_add_to_it()
    {
        // A batch, its report and each worker's heartbeat a second all pass through it.
        var costs = Costs(0.2) with { Broker = new BrokerCost(0, MessagesPerSecond: 250) };

        Assert.InRange(new ScaleFarm(Still(1000), costs, Mishaps.None).Run(50).Seconds, 9.8, 11);
    }

    private static FarmCosts Costs(double taskSeconds, JoinCost? join = null) => new(
        _ => new TaskCost(taskSeconds), _ => join ?? JoinCost.Free, new BrokerCost(0.0005, 5000), FarmCosts.TurnsOf(0.0002));

    /// <summary>Each has a task for every 1024 columns.</summary>
    private static JobPlan Frames(int count, int width) => PlannerTests.Plan($$"""
        {
          "width": {{width}}, "height": 1024, "frames": "0-{{count - 1}}",
          "steps": [{ "op": "fractal-noise", "dx": 1 }], "outputs": [{ "path": "#.png" }]
        }
        """);

    private static JobPlan Still(int tasks) => SimulatedJob.PlanOf("", $""" "width": {1024 * tasks}, "height": 1024 """);
}
