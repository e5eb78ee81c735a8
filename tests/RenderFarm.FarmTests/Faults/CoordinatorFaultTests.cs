using RenderFarm.Contracts.Tasks;

namespace RenderFarm.FarmTests.Faults;

public sealed class CoordinatorFaultTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task A_coordinator_that_is_killed_mid_job_goes_on_from_where_it_was()
    {
        var (coordinator, worker) = await StartFarm();
        var submission = await RunPartly(SampleJobs.Animation, worker, job => job.OutputCount >= 3);
        var before = await Status((await Client.Answer(submission)).JobId);
        var writtenAt = () => before.Outputs.Select(file => File.GetLastWriteTimeUtc(Folder[$"store/{file.Key}"])).ToList();
        var times = writtenAt();

        coordinator.Kill();
        worker.Signal("CONT");
        StartCoordinator();

        await AssertCompleted(submission, SampleJobs.Animation);
        Assert.Equal(times, writtenAt());
        Assert.InRange((await Status(worker))?.TasksDone ?? 0, 1, before.TasksTotal - before.TasksDone);
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_coordinator_that_is_killed_during_assembly_leaves_no_part_of_a_file()
    {
        var (coordinator, worker) = await StartFarm();
        string[] Outputs() =>
            Array.FindAll(Folder.Files(), file => file.StartsWith("store/outputs/", StringComparison.Ordinal));
        var submission = await RunPartly(
            SampleJobs.Still, worker, _ => Outputs() is [var part] && new FileInfo(Folder[part]).Length > 100_000);

        coordinator.Kill();
        Assert.EndsWith(".part", Assert.Single(Outputs()));
        worker.Signal("CONT");
        StartCoordinator();

        var reply = await AssertCompleted(submission, SampleJobs.Still);
        Assert.Equal([$"store/{reply.Outputs[0].Key}"], Outputs());
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_coordinator_that_is_killed_with_the_last_report_unread_completes_the_job()
    {
        var (coordinator, worker) = await StartFarm();
        await using var tasks = await Tap.On(Broker, Queues.OfWorker((await Status(worker))?.Id ?? ""));
        await using var reports = await Tap.On(Broker, Queues.Reports);
        worker.Signal("STOP");
        var submission = await Client.Submit(SampleJobs.Thumbnail);
        await tasks.UntilSeen(nameof(RunBatch));
        coordinator.Signal("STOP");
        worker.Signal("CONT");
        await reports.UntilSeen(nameof(BatchReport));

        coordinator.Kill();
        StartCoordinator();

        await AssertCompleted(submission, SampleJobs.Thumbnail);
    }

    [Fact]
    public async Task A_coordinator_that_is_killed_with_the_last_report_saved_needs_no_worker_to_complete_the_job()
    {
        var (coordinator, worker) = await StartFarm();
        var submission = await RunAllButAssembly(SampleJobs.Still);

        coordinator.Kill();
        worker.Kill();
        AllowAssembly();
        StartCoordinator();

        await AssertCompleted(submission, SampleJobs.Still);
        await UntilNoBlobIsLeft();
    }
}
