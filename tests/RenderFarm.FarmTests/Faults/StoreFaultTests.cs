namespace RenderFarm.FarmTests.Faults;

public sealed class StoreFaultTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task Pieces_that_are_deleted_or_damaged_before_assembly_are_computed_again()
    {
        var (coordinator, worker) = await StartFarm();
        var submission = await RunAllButAssembly(SampleJobs.Still);
        var before = (await Status(worker))?.TasksDone;

        File.Delete(Blobs()[1]);
        Damage(Blobs()[^1]);
        AllowAssembly();

        await AssertCompleted(submission, SampleJobs.Still);
        Assert.Equal(before + 2, (await Status(worker))?.TasksDone);
        Assert.Contains("cannot write 'still.png'", coordinator.Log);
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_job_survives_the_loss_of_every_blob_and_of_its_own_document()
    {
        var (coordinator, worker) = await StartFarm();
        var submission = await RunPartly(SampleJobs.Animation, worker, job => job.OutputCount > 0);

        // A new worker has none of them in its cache.
        worker.Signal("TERM");
        worker.Signal("CONT");
        await worker.ExitCode();
        coordinator.Signal("STOP");
        foreach (var (index, blob) in Blobs().Index())
        {
            (index % 2 == 0 ? File.Delete : (Action<string>)Damage)(blob);
        }

        Directory.Delete(Folder["store/jobs"], recursive: true);
        coordinator.Signal("CONT");
        StartWorker();

        await AssertCompleted(submission, SampleJobs.Animation);
        Assert.Contains("is lost, and is computed again", coordinator.Log);
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_job_waits_while_the_store_is_full_and_completes_once_there_is_room()
    {
        // Filling a real disk takes an administrator. A limit on file size fails the same writes part of the way through.
        var prlimit = Programs.Need("prlimit", "it is in util-linux");
        async Task Limit(Service service, string bytes) =>
            (await Programs.StartInfo(prlimit, $"--pid={service.Id}", $"--fsize={bytes}:").Start().Finish()).Succeeded();

        // The runtime maps its code through a file, which the limit would stop too.
        Variables["DOTNET_EnableWriteXorExecute"] = "0";
        var (coordinator, worker) = await StartFarm();
        await Limit(worker, "10000");
        await Limit(coordinator, "8000000");

        var submission = await Client.Submit(SampleJobs.Still);
        await coordinator.UntilLogged("cannot use the store, and will try again");
        await Limit(worker, "unlimited");
        await coordinator.UntilLogged("cannot write 'still.png'");
        Assert.Equal(JobState.Running, (await Status((await Client.Answer(submission)).JobId)).State);
        await Limit(coordinator, "unlimited");

        await AssertCompleted(submission, SampleJobs.Still);
        await UntilNoBlobIsLeft();
        Assert.DoesNotContain(
            Folder.Files(), file => file.Contains("outputs/") && file.EndsWith(".part", StringComparison.Ordinal));
    }

    private static void Damage(string path)
    {
        var bytes = File.ReadAllBytes(path);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(path, bytes);
    }

    private string[] Blobs() =>
        [.. Directory.GetFiles(Folder["store/work"], "*.0", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];
}
