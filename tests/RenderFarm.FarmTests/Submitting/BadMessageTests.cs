using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using RabbitMQ.Client;
using RenderFarm.Contracts.Tasks;

namespace RenderFarm.FarmTests.Submitting;

public sealed class BadMessageTests(Broker broker) : FarmTest(broker)
{
    private const string Envelope = "application/vnd.masstransit+json";

    [Fact]
    public async Task Every_bad_message_is_rejected_and_kept_and_the_next_job_runs()
    {
        var good = SampleJobs.Thumbnail;
        (string Id, byte[] Body, string? Type, string Cause)[] bad =
        [
            ("empty", [], null, "empty"),
            ("blank", Bytes(" \n"), "application/json", "empty"),
            ("cut short", Bytes(good[..40]), null, "JSON"),
            ("binary", [0x89, 0x50, 0x4e, 0x47, 0xff, 0x00, 0xfe], "image/png", ""),
            ("null", Bytes("null"), null, "object"),
            ("list", Bytes("[]"), null, "object"),
            ("no steps", Bytes("{}"), null, "steps"),
            ("deep", Bytes(new string('[', 100_000)), null, "32"),
            ("oversized", Bytes(good + new string(' ', 13 << 20)), null, "limit"),
            ("huge image", Bytes(good.Replace("64", "2000000")), null, "limit"),
            ("half a letter", Bytes(good.Replace("small", "\\ud800")), null, ""),
            ("long name", Bytes(good.Replace("worley", new string('w', 1 << 20))), null, "$.steps[0].op"),
            ("secret", Bytes(good.Replace("worley", Token)), null, "$.steps[0].op"),
            ("unknown after", Bytes(good.Replace("{ \"width\"", "{ \"after\": [\"none\"], \"width\"")), null, "no job"),
            ("empty envelope", [], Envelope, "empty"),
            ("hollow envelope", Bytes("""{ "message": {} }"""), Envelope, "Job or JobText"),
            ("odd envelope", Bytes("""{ "message": 1, "message": [] }"""), Envelope, ""),
            ("broken letters in an envelope", [.. """{ "message": { "job": { "a": " """u8, 0xff, .. "\" } } }"u8],
                Envelope, ""),
        ];
        await StartFarm();

        foreach (var (id, body, type, _) in bad)
        {
            await Client.Submit(body, id, properties => properties.ContentType = type);
        }

        await Client.Submit(Bytes("no reply wanted"), "silent", properties => properties.ReplyTo = null);
        await Client.Submit(Bytes("nobody listens"), "gone", properties => properties.ReplyTo = "no-such-queue");
        await AssertCompleted(await Client.Submit(good), good);

        foreach (var (id, _, _, cause) in bad)
        {
            await AssertRejected(id, cause);
        }

        var kept = (await Client.Take(RejectedQueue)).ToDictionary(message => message.BasicProperties.MessageId ?? "");
        Assert.Equal(bad.Length + 2, kept.Count);
        Assert.All(bad, message => Assert.True(kept[message.Id].Body.Span.SequenceEqual(message.Body)));
        Assert.Single((await Get<JobPage>("api/jobs")).Jobs);
    }

    [Fact]
    public async Task A_job_can_neither_write_outside_its_folder_nor_read_the_servers_files_or_a_URL()
    {
        using var web = new TcpListener(IPAddress.Loopback, 0);
        web.Start();
        var url = $"http://{web.LocalEndpoint}/a.png";
        (await Folder.Run("render worley --size 16 -o private.png")).Succeeded();
        string[] outputs = ["../x.png", "a/../../../x.png", "..\\x.png", Folder["x.png"], url];
        string[] inputs =
        [
            "private.png", "../private.png", Folder["private.png"], $"file://{Folder["private.png"]}", url,
            "store:../private.png", "store:inputs/../../private.png",
        ];
        await StartFarm();

        foreach (var path in outputs)
        {
            var job = SampleJobs.Thumbnail.Replace("\"small.png\"", JsonSerializer.Serialize(path));
            await AssertRejected(await Client.Submit(job), "$.outputs[0].path");
        }

        foreach (var path in inputs)
        {
            var job = SampleJobs.Thumbnail.Replace("\"worley\"", $"\"image\", \"path\": {JsonSerializer.Serialize(path)}");
            await AssertRejected(await Client.Submit(job), "$.steps[0].path");
        }

        Assert.False(web.Pending());
        Assert.Equal(["private.png"], Folder.Files().Where(file => file.EndsWith(".png", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_job_is_taken_however_it_was_saved_and_labelled_and_stray_messages_harm_nothing()
    {
        var (coordinator, worker) = await StartFarm();
        var channel = await Client.Channel();
        var hollow = (string type) =>
            $$"""{ "messageType": ["urn:message:RenderFarm.Contracts.Tasks:{{type}}"], "message": {} }""";
        string[] strays =
            ["", "{", hollow("BatchReport"), hollow("WorkerHeartbeat"), hollow("RunBatch"), hollow("DropBatches")];
        foreach (var queue in new[] { Queues.Reports, Queues.OfWorker((await Status(worker))?.Id ?? "") })
        {
            foreach (var stray in strays)
            {
                var properties = new BasicProperties { ContentType = Envelope };
                await channel.BasicPublishAsync(
                    "", queue, true, properties, Bytes(stray), TestContext.Current.CancellationToken);
            }
        }

        var job = SampleJobs.Thumbnail;
        string[] submissions =
        [
            await Client.Submit(Encoding.Unicode.GetBytes($"\uFEFF{job}"), "'; DROP TABLE jobs; --"),
            await Client.Submit(
                Bytes($"\uFEFF// A comment\r\n{job}"), "../ü\n", properties => properties.ContentType = "text/plain"),
            await Client.Submit(Bytes(job), new string('x', 255), properties => properties.ContentType = Envelope),
            await Client.Submit(Bytes(job), "no message id", properties => properties.MessageId = null),
        ];

        foreach (var submission in submissions)
        {
            await AssertCompleted(submission, job);
        }

        Assert.False(coordinator.HasExited || worker.HasExited);
    }

    [Fact]
    public async Task A_rejection_that_its_queue_refuses_does_not_hold_up_the_next_job()
    {
        await StartFarm();
        var full = new Dictionary<string, object?> { ["x-max-length"] = 0, ["x-overflow"] = "reject-publish" };
        var cancellation = TestContext.Current.CancellationToken;
        await (await Client.Channel()).QueueDeclareAsync("full", true, false, false, full, cancellationToken: cancellation);

        await Client.Submit(Bytes("not a job"), "refused", properties => properties.ReplyTo = "full");
        await AssertCompleted(await Client.Submit(SampleJobs.Thumbnail), SampleJobs.Thumbnail);
        Assert.Single(await Client.Take(RejectedQueue));
    }

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private async Task AssertRejected(string submission, string cause)
    {
        var reply = await Client.Answer(submission);
        Assert.True(
            reply.Event == "rejected"
                && reply.Errors.Any(error => error.ToString().Contains(cause)
                    && !error.Message.Contains("could not be checked")),
            $"'{submission}' was {reply.Event}: {string.Join("; ", reply.Errors.AsEnumerable())}");
    }
}
