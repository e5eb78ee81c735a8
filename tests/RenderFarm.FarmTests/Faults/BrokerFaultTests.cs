using RenderFarm.Contracts.Tasks;

namespace RenderFarm.FarmTests.Faults;

public sealed class BrokerFaultTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task A_job_goes_on_when_a_killed_broker_is_back()
    {
        var (coordinator, worker) = await StartFarm();
        var submission = await RunPartly(SampleJobs.Animation, worker, job => job.OutputCount > 0);

        await Broker.Kill();
        worker.Signal("CONT");
        await coordinator.UntilLogged("the broker is out of reach");
        Assert.False(await IsHealthy());
        await Broker.Start();

        await AssertCompleted(submission, SampleJobs.Animation);
        await AssertCompleted(await Client.Submit(SampleJobs.Thumbnail), SampleJobs.Thumbnail);
        Assert.True(await IsHealthy());
        await UntilNoBlobIsLeft();
    }

    [Fact]
    public async Task A_completion_that_is_owed_outlives_both_the_broker_and_the_coordinator()
    {
        var (coordinator, _) = await StartFarm();
        var submission = await RunAllButAssembly(SampleJobs.Thumbnail);
        var accepted = await Client.Answer(submission);
        await Broker.Kill();
        AllowAssembly();
        await UntilJob(accepted.JobId, job => job.State == JobState.Completed);

        coordinator.Kill();
        StartCoordinator();
        await Broker.Start();

        await AssertCompleted(submission, SampleJobs.Thumbnail);
    }

    [Fact]
    public async Task Every_message_may_come_twice_at_once_and_again_after_the_end()
    {
        var (_, worker) = await StartFarm();
        await using var tasks = await Tap.On(Broker, Queues.OfWorker((await Status(worker))?.Id ?? ""));
        await using var reports = await Tap.On(Broker, Queues.Reports);
        var submission = await Client.Submit(SampleJobs.Animation);
        await Client.Submit(SampleJobs.Animation, submission);
        var jobId = (await Client.Answer(submission)).JobId;
        await Waiting.Until(
            async () =>
            {
                await tasks.Repeat(await tasks.Collect());
                await reports.Repeat(await reports.Collect());
                return (await Status(jobId)).HasEnded;
            },
            "the job ends");
        var ended = await Status(jobId);

        await tasks.Repeat(tasks.Seen);
        await reports.Repeat(reports.Seen);
        await Client.Submit(SampleJobs.Animation, submission);

        // It queues behind all those repeats.
        await AssertCompleted(await Client.Submit(SampleJobs.Thumbnail), SampleJobs.Thumbnail);
        await AssertCompleted(submission, SampleJobs.Animation);
        Assert.NotEmpty(tasks.Seen);
        Assert.Equivalent(ended, await Status(jobId));
        Assert.Equal(2, (await Get<JobPage>("api/jobs")).Jobs.Count);
        await UntilNoBlobIsLeft();
    }

    /// <summary>
    /// The job is submitted as soon as there is a broker. Other tests start that first, and then the rest at once.
    /// </summary>
    [Theory]
    [InlineData("broker worker coordinator")]
    [InlineData("broker coordinator worker")]
    [InlineData("worker coordinator broker")]
    [InlineData("worker broker coordinator")]
    [InlineData("coordinator broker worker")]
    public async Task The_parts_may_start_in_any_order(string order)
    {
        var parts = order.Split(' ');
        if (parts[0] != "broker")
        {
            await Broker.Kill();
        }

        foreach (var part in parts)
        {
            await (part switch
            {
                "worker" => StartWorker().UntilLogged("Worker"),
                "coordinator" => StartCoordinator().UntilLogged("Listening"),
                _ => StartBrokerAndSubmit(order),
            });
        }

        await AssertCompleted(order, SampleJobs.Thumbnail);
    }

    [Fact]
    public async Task A_wrong_password_is_named_as_the_cause_and_never_shown()
    {
        Variables["RENDERFARM_BROKER"] = Broker.Url.Replace(Broker.Password, "hunter2");

        Service[] services = [StartCoordinator(), StartWorker()];

        await Task.WhenAll(services.Select(service => service.UntilLogged("ACCESS_REFUSED")));
        Assert.DoesNotContain("hunter2", Logs);
    }

    private async Task StartBrokerAndSubmit(string id)
    {
        await Broker.Start();
        await Client.Submit(SampleJobs.Thumbnail, id);
    }

    private async Task<bool> IsHealthy()
    {
        using var response = await Http.GetAsync("healthz");
        return response.IsSuccessStatusCode;
    }
}
