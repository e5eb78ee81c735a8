using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Scheduling;

/// <summary>Seconds here are the fake clock's. A task takes about 0.3 of them.</summary>
public sealed class SchedulerTests
{
    private readonly SimulatedFarm _farm = new();

    [Fact]
    public void Without_faults_each_task_runs_once_and_a_long_simulation_holds_few_passes()
    {
        _farm.AddWorkers(3);
        var job = _farm.Submit(
            SimulatedJob.PlanOf("slide", """ "width": 1024, "height": 1024, "tile": 512, "frames": "0-199" """));

        _farm.Finish(job);

        job.AssertCompleted();
        Assert.Equal(job.Plan.Census.Total, job.Runs);
        Assert.InRange(job.MostPasses, 2, 10);
        Assert.Empty(_farm.Store.Folders);
        Assert.Empty(_farm.Troubles);
    }

    [Fact]
    public void Quick_tasks_travel_together_and_the_workers_still_end_together()
    {
        var workers = _farm.AddWorkers(2);
        workers.ForEach(worker => worker.TaskSeconds = 0.02);
        _farm.Time.RunFor(2);
        var job = _farm.Submit(Tiles(1000));

        var seconds = _farm.Finish(job);

        job.AssertCompleted();
        Assert.InRange(workers.Sum(worker => worker.Batches), 100, 200);
        Assert.InRange(seconds, 9, 11);
    }

    [Fact]
    public void A_higher_priority_takes_over_the_farm()
    {
        _farm.AddWorkers(2);
        var low = _farm.Submit(Tiles(1000));
        _farm.Time.RunFor(5);
        var before = low.Runs;

        var high = _farm.Submit(Tiles(100, priority: 51));
        _farm.Time.RunUntil(() => high.Runs >= 96);

        // Only what each worker had waiting.
        Assert.InRange(low.Runs - before, 0, 2);
    }

    [Fact]
    public void A_thumbnail_behind_a_huge_job_finishes_in_seconds()
    {
        _farm.AddWorkers(2);
        _farm.Submit(Tiles(1000));
        _farm.Time.RunFor(5);

        Assert.InRange(_farm.Finish(_farm.Submit(Tiles(1))), 0, 2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Equal_priorities_share_the_farm_equally(int workers)
    {
        _farm.AddWorkers(workers);
        SimulatedJob[] jobs = [_farm.Submit(Tiles(1000)), _farm.Submit(Tiles(700)), _farm.Submit(Tiles(500))];

        _farm.Time.RunFor(60);

        var mean = jobs.Average(job => job.Runs);
        Assert.All(jobs, job => Assert.InRange(job.Runs, 0.9 * mean, 1.1 * mean));
    }

    [Fact]
    public void A_paused_job_starts_nothing_and_resumes_where_it_was()
    {
        _farm.AddWorkers(2);
        var job = _farm.Submit(Tiles(100));
        _farm.Time.RunFor(8);

        _farm.SetPaused(job, true);
        _farm.Time.RunFor(0.1);
        var runs = job.Runs;
        _farm.Time.RunFor(60);
        Assert.Equal(runs, job.Runs);
        _farm.SetPaused(job, false);
        _farm.Finish(job);

        job.AssertCompleted();
        Assert.InRange(job.Runs, 100, 103);
    }

    [Fact]
    public void A_drained_worker_finishes_what_it_holds_and_gets_more_only_once_admitted()
    {
        _farm.AddWorkers(2);
        var job = _farm.Submit(Tiles(200));
        _farm.Time.RunFor(5);

        _farm.Coordinator.Turn(scheduler => scheduler.Workers.Drain("w0"));
        var before = DoneByFirst();
        _farm.Time.RunFor(10);
        Assert.InRange(DoneByFirst() - before, 1, 2);
        _farm.Coordinator.Turn(scheduler => scheduler.Workers.Admit("w0"));
        _farm.Finish(job);

        Assert.InRange(DoneByFirst() - before, 30, 100);
        Assert.Equal(job.Plan.Census.Total, _farm.Attempts.Count(attempt => attempt.Outcome == AttemptOutcome.Done));

        int DoneByFirst() => _farm.Attempts.Count(attempt => attempt.WorkerId == "w0");
    }

    [Fact]
    public void A_straggler_is_raced_once_others_are_idle()
    {
        _farm.AddWorkers(2)[0].TaskSeconds = 600;
        var job = _farm.Submit(Tiles(20));

        Assert.InRange(_farm.Finish(job), 0, 12);
        job.AssertCompleted();
    }

    [Fact]
    public void A_task_that_hangs_on_a_live_worker_is_issued_again()
    {
        var farm = new SimulatedFarm(options: new SchedulerOptions { TaskTimeout = TimeSpan.FromSeconds(60) });
        farm.AddWorker().TaskSeconds = 1e6;
        var job = farm.Submit(Tiles(1));
        farm.Time.After(5, () => farm.AddWorker());

        Assert.InRange(farm.Finish(job), 60, 65);
        job.AssertCompleted();
    }

    [Fact]
    public void A_worker_that_fails_what_others_complete_is_set_aside_for_a_while()
    {
        var broken = _farm.AddWorkers(3)[0];
        broken.Fails = (_, _) => true;
        var job = _farm.Submit(Tiles(1000));

        _farm.Time.RunUntil(
            () => _farm.Troubles.Exists(trouble => trouble.StartsWith("worker w0 is set aside", StringComparison.Ordinal)));
        _farm.Time.RunFor(2);
        var runs = broken.Runs;
        _farm.Time.RunFor(55);
        Assert.Equal(runs, broken.Runs);
        broken.Fails = (_, _) => false;
        _farm.Finish(job);

        job.AssertCompleted();
        Assert.InRange(runs, 3, 12);
        Assert.InRange(broken.Runs, runs + 100, 1000);
    }

    [Fact]
    public void A_worker_with_another_engine_or_no_store_gets_no_tasks_and_is_listed_with_why()
    {
        var workers = _farm.AddWorkers(3);
        workers[0].EngineVersion++;
        workers[1].Problem = "it cannot see the store";

        _farm.Finish(_farm.Submit(Tiles(20)));

        Assert.Equal([0, 0, 20], workers.Select(worker => worker.Runs));
        Assert.Contains("engine version", _farm.Coordinator.Scheduler.Workers.Find("w0")?.Problem);
        Assert.Equal("it cannot see the store", _farm.Coordinator.Scheduler.Workers.Find("w1")?.Problem);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(8)]
    public void A_task_that_fails_everywhere_fails_its_job_alone_and_a_retry_does_only_what_is_left(int count)
    {
        var (doomed, innocent) = (_farm.Submit(Tiles(100)), _farm.Submit(Tiles(101)));
        var workers = _farm.AddWorkers(count);
        workers.ForEach(worker => worker.Fails = (job, task) => job == doomed && task.Part == 90);

        _farm.Finish(doomed);
        _farm.Finish(innocent);

        innocent.AssertCompleted();
        Assert.Matches(@"part 90\) failed [34] times, last on worker w\d at .*: the simulated cause", doomed.Failure?.Message);
        Assert.DoesNotContain(_farm.Troubles, trouble => trouble.Contains("set aside"));

        workers.ForEach(worker => worker.Fails = (_, _) => false);
        (doomed.HasEnded, doomed.Runs) = (false, 0);
        _farm.Coordinator.Schedule(doomed);
        _farm.Finish(doomed);
        doomed.AssertCompleted();
        Assert.InRange(doomed.Runs, 1, 10);
    }

    [Fact]
    public void A_task_that_kills_its_workers_fails_its_job_alone_and_stops_circulating()
    {
        var (small, other) = (SimulatedJob.PlanOf("", """ "width": 160, "height": 160, "tile": 16 """), Tiles(150));
        foreach (var seed in Enumerable.Range(0, 100))
        {
            var farm = new SimulatedFarm(seed);
            var workers = farm.AddWorkers(1 + (seed % 5));
            var (killer, innocent) = (farm.Submit(small), farm.Submit(other));
            farm.Kills = (job, task) => job == killer && task.Part == 7;

            farm.Finish(killer);
            farm.Finish(innocent);
            farm.Time.RunFor(30);

            innocent.AssertCompleted();
            Assert.Contains("part 7) keeps killing its worker", killer.Failure?.Message);
            Assert.InRange(farm.Workers.Count - workers.Count, 3, 6);
        }
    }

    [Fact]
    public void A_broker_outage_on_a_large_farm_is_not_blamed_on_a_task()
    {
        foreach (var seed in Enumerable.Range(0, 20))
        {
            var farm = new SimulatedFarm(seed);
            farm.AddWorkers(30);
            farm.Time.RunFor(2);
            farm.Broker.DownUntil = 60;
            var job = farm.Submit(Tiles(8));

            farm.Finish(job);

            job.AssertCompleted();
        }
    }

    [Fact]
    public void A_worker_that_drains_hands_back_its_tasks_at_once()
    {
        var leaving = _farm.AddWorkers(2)[0];
        var job = _farm.Submit(Tiles(30));
        _farm.Time.RunFor(2);

        leaving.Drain();
        _farm.Finish(job);

        Assert.Equal(30, job.Runs);
        Assert.Empty(_farm.Troubles);
    }

    /// <summary>A still of so many tasks, each large enough to travel alone.</summary>
    private static JobPlan Tiles(int count, int priority = 50) =>
        SimulatedJob.PlanOf("", $""" "width": {1024 * count}, "height": 1024, "priority": {priority} """);
}
