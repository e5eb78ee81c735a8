using System.Net;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.FarmTests.Faults;

public sealed class PreviewFaultTests(Broker broker) : FarmTest(broker)
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_preview_publishes_nothing_and_leaves_nothing_even_if_the_coordinator_is_killed()
    {
        var (coordinator, worker) = await StartFarm();
        var channel = await Client.Channel();
        var events = (await channel.QueueDeclareAsync("", false, true, true, cancellationToken: Cancellation)).QueueName;
        foreach (var type in (Type[])[typeof(JobAccepted), typeof(FrameCompleted), typeof(JobCompleted)])
        {
            var exchange = $"{type.Namespace}:{type.Name}";
            await channel.ExchangeDeclareAsync(exchange, "fanout", true, false, cancellationToken: Cancellation);
            await channel.QueueBindAsync(events, exchange, "", cancellationToken: Cancellation);
        }

        Assert.Equal(HttpStatusCode.OK, (await Preview(iterations: 2)).StatusCode);
        var cutShort = Preview(iterations: 100_000);
        await Waiting.Until(
            async () => Store.List(BlobKeys.Jobs).Any() && (await Status(worker))?.TasksHeld > 0
                && Store.List(BlobKeys.Work).Any(),
            "the preview is under way");
        coordinator.Kill();
        await Assert.ThrowsAsync<HttpRequestException>(() => cutShort);
        await StartCoordinator("--worker-timeout", "2s").UntilLogged("Listening");

        await Waiting.Until(() => Task.FromResult(!Store.List(BlobKeys.Jobs).Any()), "its document is removed");
        await UntilNoBlobIsLeft();
        Assert.Empty((await Get<JobPage>("api/jobs")).Jobs);
        Assert.Equal(0u, await channel.MessageCountAsync(events, Cancellation));

        // A job's events do arrive there, and a farm without workers says so.
        worker.Kill();
        await Http.PostAsync("api/jobs", new StringContent(Job(iterations: 2)), Cancellation);
        await Waiting.Until(async () => await channel.MessageCountAsync(events, Cancellation) > 0, "an event arrives");
        Assert.Contains("No worker is ready", await (await Preview(iterations: 2)).Content.ReadAsStringAsync(Cancellation));
    }

    private static string Job(int iterations) =>
        $$"""{ "steps": [{ "op": "turing", "iterations": {{iterations}} }], "outputs": [{ "path": "a.png" }] }""";

    private Task<HttpResponseMessage> Preview(int iterations) =>
        Http.PostAsync("api/previews?size=64", new StringContent(Job(iterations)), Cancellation);
}
