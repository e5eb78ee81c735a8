using System.Collections.Concurrent;
using MassTransit;

namespace RenderFarm.FarmTests.Submitting;

public sealed class TypedClientTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task A_request_is_answered_and_a_published_job_is_followed_through_its_events()
    {
        var cancellation = TestContext.Current.CancellationToken;
        await StartFarm();
        var heard = new ConcurrentQueue<object>();
        var bus = Bus.Factory.CreateUsingRabbitMq(rabbit =>
        {
            rabbit.Host(new Uri(Broker.Url));
            rabbit.ReceiveEndpoint(events =>
            {
                events.Handler<FrameCompleted>(Hear);
                events.Handler<JobCompleted>(Hear);
            });
        });
        await bus.StartAsync(cancellation);
        try
        {
            var farm = bus.CreateRequestClient<SubmitJob>(new Uri($"queue:{SubmitJob.QueueName}"), TimeSpan.FromMinutes(3));
            var refused = await farm.GetResponse<JobRejected>(new SubmitJob { JobText = "{ \"widht\": 1 }" }, cancellation);
            Assert.Equal("$.widht", refused.Message.Errors[0].Path);

            var frames = new SubmitJob
            {
                SubmissionId = "order 17",
                Job = new JobDocument { Width = 32, Frames = "4-5", Steps = [new("worley")], Outputs = [new("#.png")] },
            };
            await bus.Publish(frames, cancellation);
            await CommandLine.Until(
                () => heard.OfType<JobCompleted>().Any() && heard.OfType<FrameCompleted>().Count() >= 2, "the events come");

            var completed = heard.OfType<JobCompleted>().First();
            Assert.Equal(("order 17", 2), (completed.SubmissionId, completed.OutputCount));
            Assert.Equal(
                ["4 4.png", "5 5.png"],
                heard.OfType<FrameCompleted>()
                    .Select(frame => $"{frame.Frame} {frame.Outputs.Single().Path}")
                    .Distinct()
                    .Order());
            Assert.Equal(completed.JobId, (await farm.GetResponse<JobAccepted>(frames, cancellation)).Message.JobId);
        }
        finally
        {
            await bus.StopAsync(cancellation);
        }

        Task Hear<T>(ConsumeContext<T> context)
            where T : class
        {
            heard.Enqueue(context.Message);
            return Task.CompletedTask;
        }
    }
}
