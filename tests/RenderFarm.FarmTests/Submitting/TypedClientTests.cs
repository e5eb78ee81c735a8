using System.Collections.Concurrent;
using MassTransit;

namespace RenderFarm.FarmTests.Submitting;

public sealed class TypedClientTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task Requests_are_answered_and_events_follow_each_job_through_a_restart()
    {
        var cancellation = TestContext.Current.CancellationToken;
        var heard = new ConcurrentQueue<object>();
        var (coordinator, worker) = await StartFarm();
        worker.Kill();
        var bus = ListeningBus(heard);
        await bus.StartAsync(cancellation);
        try
        {
            var farm = bus.CreateRequestClient<SubmitJob>(RequestTimeout.After(m: 2));
            async Task<object> Ask(string id, string job)
            {
                var request = new SubmitJob { SubmissionId = id, JobText = job };
                var response = await farm.GetResponse<JobAccepted, JobRejected>(request, cancellation);
                return ((Response)response).Message;
            }

            var kept = Assert.IsType<JobAccepted>(await Ask("kept", SampleJobs.Thumbnail));
            var dropped = Assert.IsType<JobAccepted>(await Ask("dropped", SampleJobs.Still));
            Assert.Equal("bad", Assert.IsType<JobRejected>(await Ask("bad", "{")).SubmissionId);
            Assert.Equal(0, await Start("cancel", dropped.JobId).ExitCode());
            coordinator.Kill();
            StartCoordinator("--worker-timeout", "3s");
            StartWorker();
            Assert.Equal(kept, await Ask("kept", SampleJobs.Thumbnail));
            await CommandLine.Until(() => heard.OfType<JobCompleted>().Any() && heard.OfType<FrameCompleted>().Any(), "it completes");

            var completed = heard.OfType<JobCompleted>().First();
            Assert.Equal((kept.JobId, "kept"), (completed.JobId, completed.SubmissionId));
            Assert.Equal((await SampleJobs.RenderedLocally(SampleJobs.Thumbnail))["small.png"], completed.Outputs[0].Sha256);
            Assert.Equal(completed.Outputs, heard.OfType<FrameCompleted>().First().Outputs);
            Assert.Contains(new JobCancelled(dropped.JobId, "dropped"), heard);
        }
        finally
        {
            await bus.StopAsync(cancellation);
        }
    }

    /// <summary>A bus that is made without AddMassTransit has no usage telemetry.</summary>
    private IBusControl ListeningBus(ConcurrentQueue<object> heard) => Bus.Factory.CreateUsingRabbitMq(rabbit =>
    {
        Task Hear<T>(ConsumeContext<T> context)
            where T : class
        {
            heard.Enqueue(context.Message);
            return Task.CompletedTask;
        }

        rabbit.Host(new Uri(Broker.Url));
        rabbit.ReceiveEndpoint(events =>
        {
            events.Handler<FrameCompleted>(Hear);
            events.Handler<JobCompleted>(Hear);
            events.Handler<JobCancelled>(Hear);
        });
    });
}
