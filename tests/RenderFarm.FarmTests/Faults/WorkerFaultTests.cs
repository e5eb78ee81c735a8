namespace RenderFarm.FarmTests.Faults;

public sealed class WorkerFaultTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task Another_worker_finishes_what_a_killed_one_held()
    {
        var (coordinator, worker) = await StartFarm("--worker-timeout", "3s");
        var submission = await RunPartly(SampleJobs.Still, worker, job => job.TasksDone > 0);

        worker.Kill();
        StartWorker();

        await AssertCompleted(submission, SampleJobs.Still);
        await coordinator.UntilLogged("has been silent");
        await UntilWorker(worker, status => status.State == "lost");
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_worker_that_thaws_after_its_timeout_changes_nothing_and_works_again()
    {
        var (_, frozen) = await StartFarm("--worker-timeout", "3s");
        var submission = await RunPartly(SampleJobs.Animation, frozen, job => job.OutputCount > 0);
        var other = StartWorker();
        await UntilWorker(frozen, status => status.State == "lost");
        var first = await AssertCompleted(submission, SampleJobs.Animation);
        other.Signal("TERM");
        Assert.Equal(0, await other.ExitCode());

        frozen.Signal("CONT");

        await AssertCompleted(await Client.Submit(SampleJobs.Thumbnail), SampleJobs.Thumbnail);
        Assert.Equal(first.Outputs, (await Status(first.JobId)).Outputs);
        await AssertCompleted(submission, SampleJobs.Animation);
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_worker_that_is_told_to_stop_hands_its_tasks_back()
    {
        // Only the worker's own word can free its tasks in time.
        var (coordinator, worker) = await StartFarm("--worker-timeout", "1h");
        var submission = await RunPartly(SampleJobs.Still, worker, job => job.TasksDone > 0);

        worker.Signal("TERM");
        worker.Signal("CONT");

        Assert.Equal(0, await worker.ExitCode());
        await UntilWorker(worker, status => status is { State: "stopped", TasksHeld: 0 });
        StartWorker();
        await AssertCompleted(submission, SampleJobs.Still);
        Assert.DoesNotContain(" warn ", coordinator.Log);
    }

    [Fact]
    public async Task A_worker_that_cannot_see_the_store_says_so_and_takes_no_tasks()
    {
        var astray = StartWorker("--store", "elsewhere");
        await StartFarm();
        await astray.UntilLogged("cannot see the store");
        await UntilWorker(astray, status => status.State == "unfit");

        await AssertCompleted(await Client.Submit(SampleJobs.Animation), SampleJobs.Animation);

        Assert.Equal(0, (await Status(astray))?.TasksDone);
        Assert.False(Path.Exists(Folder["elsewhere"]));
    }
}
