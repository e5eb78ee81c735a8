using RenderFarm.Coordinator.Previews;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Outputs;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Reuse;

/// <summary>
/// The scheduler with a cache, on a toy simulation. Its noise, its start and each round have four tasks, a frame takes
/// two rounds, and each file has one task.
/// </summary>
public sealed class HeadStartTests
{
    private readonly SimulatedFarm _farm = new(options: new SchedulerOptions { CacheBytes = 20_000_000 });

    public HeadStartTests() => _farm.AddWorkers(2);

    [Theory]
    [InlineData("20", "30", (10 * 8) + 1)]
    [InlineData("0-20", "21-30", 10 * (8 + 1))]
    [InlineData("0-20", "0-30", 10 * (8 + 1))]
    [InlineData("0-20", "0-20", 0)]
    public void A_longer_simulation_starts_from_the_shorter_ones_last_state(string first, string second, int runs)
    {
        Run(first);
        var job = Submit(second);
        var total = job.Plan.Census.Total;
        Assert.Equal((total - runs, total - runs), (job.TasksReused, job.TasksDone));

        _farm.Finish(job);
        job.AssertCompleted();
        Assert.Equal(runs, job.Runs);
    }

    [Fact]
    public void Only_the_last_round_of_a_chain_is_kept()
    {
        var job = Run("40");

        Assert.Equal([".0.0", ".0.80", ".40.0"], _farm.Cached.Keys.Select(folder => folder[folder.IndexOf('.')..]).Order());
        Assert.InRange(job.MostPasses, 1, 3);
    }

    [Fact]
    public void Frames_that_are_cached_here_and_there_do_not_restart_a_simulation()
    {
        Run("0-30x3");

        Assert.InRange(Run("0-30").Runs, 1, 8 + (31 * 9));
    }

    [Fact]
    public void A_long_animation_keeps_its_state_and_not_its_frames()
    {
        Run("0-150");

        Assert.Equal(2, _farm.Cached.Count);
        Assert.Equal(9, Run("151").Runs);
    }

    [Fact]
    public void A_lost_state_is_computed_again_and_no_longer_counts_as_reused()
    {
        Run("20");
        _farm.Store.Lose(_farm.Cached.Keys.Single(folder => folder.EndsWith(".0.40", StringComparison.Ordinal)));
        var job = Submit("21");

        _farm.Time.RunUntil(() => job.Runs > 20);
        Assert.InRange(job.TasksDone, 0, 30);
        _farm.Finish(job);
        job.AssertCompleted();

        // The noise was still there.
        Assert.Equal(4, job.TasksReused);
    }

    [Fact]
    public void A_paused_job_keeps_what_it_took_through_eviction_and_a_restart()
    {
        Run("20");
        var job = Submit("21");
        _farm.SetPaused(job, true);
        _farm.Coordinator.Turn(scheduler => scheduler.Cache.GiveUp());
        _farm.RestartCoordinator(1);
        _farm.Time.RunFor(20);
        job.Runs = 0;

        _farm.SetPaused(job, false);
        _farm.Finish(job);
        job.AssertCompleted();
        Assert.Equal(9, job.Runs);
    }

    [Fact]
    public void A_full_store_gives_up_the_cache()
    {
        Run("20");
        _farm.Store.IsFull = true;
        var job = Submit("1");

        _farm.Time.RunUntil(() => _farm.Troubles.Count > 0);
        Assert.Empty(_farm.Cached);
        Assert.Subset(job.Passes.Keys.ToHashSet(), _farm.Store.Folders.ToHashSet());
    }

    [Theory]
    [InlineData("read", 9)]
    [InlineData("off", 8 + (6 * 8) + 1)]
    public void A_job_may_leave_the_cache_as_it_is(string use, int runs)
    {
        Run("5");
        var before = _farm.Cached.Keys.Order().ToList();

        Assert.Equal(runs, Run("6", use).Runs);
        Assert.Equal(before, _farm.Cached.Keys.Order());
        Assert.Equal(before, _farm.Store.Folders.Order());
    }

    [Fact]
    public void A_preview_reads_the_cache_and_adds_nothing()
    {
        var plan = SimulatedJob.PlanOf("slide", Settings("6", "fill"));
        Run("5");
        var before = _farm.Cached.Keys.Order().ToList();
        var preview = new SimulatedJob(PreviewId.New(), plan);
        _farm.Jobs.Add(preview.Id, preview);
        _farm.Coordinator.Turn(scheduler => scheduler.Add(preview.Id, plan, new LocalOutputFolder("none"), SavedProgress.None));

        _farm.Finish(preview);
        Assert.Equal(9, preview.Runs);
        Assert.Equal(before, _farm.Store.Folders.Order());
    }

    private static string Settings(string frames, string use) =>
        $$""" "width": 32, "height": 32, "tile": 16, "frames": "{{frames}}", "cache": "{{use}}" """;

    private SimulatedJob Submit(string frames, string use = "fill") =>
        _farm.Submit(SimulatedJob.PlanOf("slide", Settings(frames, use)));

    private SimulatedJob Run(string frames, string use = "fill")
    {
        var job = Submit(frames, use);
        _farm.Finish(job);
        job.AssertCompleted();
        return job;
    }
}
