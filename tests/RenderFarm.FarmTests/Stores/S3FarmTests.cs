using RenderFarm.Storage.Blobs.S3;

namespace RenderFarm.FarmTests.Stores;

public sealed class S3FarmTests(Broker broker, S3Server server) : FarmTest(broker), IClassFixture<S3Server>
{
    [Fact]
    public async Task A_farm_on_S3_renders_serves_and_deletes_a_job_through_a_restart()
    {
        await server.Start();
        server.Variables.ToList().ForEach(variable => Variables[variable.Key] = variable.Value);
        Variables["RENDERFARM_STORE"] = $"s3://{S3Server.Bucket}/our farm/";
        Store = new S3Store(S3Server.Connect(server.Endpoint), "our farm");
        var (coordinator, worker) = await StartFarm();
        var submission = await RunPartly(SampleJobs.Still, worker, job => job.TasksDone > 0);

        coordinator.Kill();
        worker.Signal("CONT");
        StartCoordinator();

        var reply = await AssertCompleted(submission, SampleJobs.Still);
        Assert.Contains("still.png?partNumber=2", server.Log);
        Assert.Equal(0, await Start("fetch", $"{reply.JobId}", "-o", "fetched").ExitCode());
        Assert.Equal(reply.Outputs[0].Sha256, SampleJobs.Sha256(File.OpenRead(Folder["fetched/still.png"])));
        await UntilNoBlobIsLeft();
        Assert.Equal(0, await Start("delete", $"{reply.JobId}").ExitCode());
        await Waiting.Until(() => Task.FromResult(!Store.List("outputs").Any()), "the job's files are deleted");
    }

    [Fact]
    public async Task A_farm_on_a_folder_does_not_load_the_AWS_assemblies()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test reads /proc.");
        var (coordinator, worker) = await StartFarm();
        await AssertCompleted(await Client.Submit(SampleJobs.Thumbnail), SampleJobs.Thumbnail);

        Assert.All([coordinator, worker], service =>
        {
            var mapped = File.ReadAllText($"/proc/{service.Id}/maps");
            Assert.Contains("RenderFarm.Storage.dll", mapped);
            Assert.DoesNotContain("AWSSDK", mapped);
        });
    }
}
