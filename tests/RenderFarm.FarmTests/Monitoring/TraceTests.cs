using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;

namespace RenderFarm.FarmTests.Monitoring;

public sealed class TraceTests(Broker broker) : FarmTest(broker)
{
    private const string TraceId = "0af7651916cd43dd8448eb211c80319c";
    private const string SendersSpan = "b7ad6b7169203331";
    private const string TraceParent = $"00-{TraceId}-{SendersSpan}-01";

    [Fact]
    public async Task A_job_is_one_trace_from_its_sender_through_each_task_and_across_a_restart()
    {
        await using var receiver = await OtlpReceiver.Start();
        Variables["OTEL_EXPORTER_OTLP_ENDPOINT"] = receiver.GrpcUrl;
        Variables["OTEL_BSP_SCHEDULE_DELAY"] = "50";
        Variables["OTEL_METRIC_EXPORT_INTERVAL"] = "500";
        var first = StartCoordinator();
        var submission = await Client.Submit(
            Encoding.UTF8.GetBytes(Frames(3)),
            change: message => message.Headers = new Dictionary<string, object?> { ["traceparent"] = TraceParent });
        var jobId = (await Client.Answer(submission)).JobId;
        await CommandLine.Until(() => !receiver.Spans.IsEmpty, "the submission's span comes");

        first.Kill();
        StartCoordinator();
        Variables["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"] = $"{receiver.HttpUrl}/my/traces";
        Variables["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] = "http/protobuf";
        Variables["OTEL_EXPORTER_OTLP_TRACES_HEADERS"] = "tenant=textures";
        var worker = StartWorker();
        await Client.Ending(submission);
        var tasks = (await Status(jobId)).TasksTotal;
        List<ReceivedSpan> Named(string name) => [.. receiver.Spans.Where(span => span.Name == name)];
        await CommandLine.Until(
            () => Named("job").Count == 1 && Named("join").Count == 3 && Named("task worley").Count >= tasks
                && receiver.Requests.Any(request => request.Body.Contains("renderfarm.task.duration")),
            "all the spans and the metrics come");

        var submit = Assert.Single(Named("submit"));
        Assert.All(receiver.Spans, span => Assert.Equal(
            (TraceId, span == submit ? SendersSpan : submit.Id, jobId),
            (span.TraceId, span.ParentId, span.Tags["renderfarm.job.id"])));
        Assert.Equal(tasks, Named("task worley").DistinctBy(span => span.Tags["renderfarm.task.id"]).Count());
        Assert.All(Named("task worley"), span => Assert.Contains($"-{worker.Id}-", span.Tags["renderfarm.worker.id"]));
        Assert.Equal("renderfarm-worker", Named("task worley")[0].Tags["service.name"]);
        Assert.Equal("completed", Named("job")[0].Tags["renderfarm.job.state"]);
        Assert.Contains(receiver.Requests, request => request is { Path: "/my/traces", Tenant: "textures" });

        // Without a traceparent that can be read, a job starts a trace of its own.
        var other = await Post(Frames(1), "00-garbled");
        await CommandLine.Until(() => Named("submit").Count == 2, "the second submission's span comes");
        Assert.Equal(("", other), (Named("submit")[1].ParentId, Named("submit")[1].Tags["renderfarm.job.id"]));
        Assert.NotEqual(TraceId, Named("submit")[1].TraceId);
    }

    [Fact]
    public async Task Without_the_variables_no_exporter_is_loaded_and_logs_still_carry_the_ids()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test reads /proc.");
        Variables["RENDERFARM_LOG_FORMAT"] = "json";
        Variables["RENDERFARM_LOG_LEVEL"] = "debug";
        var (coordinator, worker) = await StartFarm();

        var jobId = await Post(Frames(1), TraceParent);
        await coordinator.UntilLogged("is Completed");
        await worker.UntilLogged("ended as done");

        var task = Assert.Single(Entries(worker), entry => entry["taskId"] is not null);
        Assert.Equal(
            [jobId, (await Status(worker))?.Id, TraceId, "done", "debug"],
            ((string[])["jobId", "workerId", "traceId", "outcome", "level"]).Select(name => (string?)task[name]));
        Assert.Equal(
            [$"queued {TraceId}", $"completed {TraceId}"],
            Entries(coordinator).Where(entry => (string?)entry["jobId"] == jobId)
                .Select(entry => $"{entry["state"]} {entry["traceId"]}"));
        Assert.Contains("Prometheus", Loaded(coordinator));
        Assert.DoesNotContain("OpenTelemetryProtocol", Loaded(coordinator));
        Assert.DoesNotContain("OpenTelemetry", Loaded(worker));
    }

    [Fact]
    public async Task A_local_render_loads_no_telemetry_even_with_the_variables()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test reads /proc.");
        await using var receiver = await OtlpReceiver.Start();
        Variables["OTEL_EXPORTER_OTLP_ENDPOINT"] = receiver.GrpcUrl;
        await File.WriteAllTextAsync(Folder["job.json"], Frames(100_000), TestContext.Current.CancellationToken);

        var render = Start("render", "job.json");
        await CommandLine.Until(() => File.Exists(Folder["0.png"]), "a frame is written");

        Assert.Contains("RenderFarm.Worker", Loaded(render));
        Assert.DoesNotContain("OpenTelemetry", Loaded(render));
    }

    private static string Frames(int count) => $$"""
        { "width": 64, "height": 64, "frames": "0-{{count - 1}}", "outputs": [{ "path": "#.png" }],
          "steps": [{ "op": "worley", "cell": { "keys": { "0": 8, "100000": 32 } } }] }
        """;

    private static string Loaded(Service process) => File.ReadAllText($"/proc/{process.Id}/maps");

    private static IEnumerable<JsonNode> Entries(Service process) =>
        process.Log.Split('\n').Where(line => line.StartsWith('{')).Select(line => JsonNode.Parse(line) ?? "");

    private async Task<string?> Post(string job, string traceParent)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "api/jobs") { Content = new StringContent(job) };
        request.Headers.Add("traceparent", traceParent);
        using var response = await Http.SendAsync(request);
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JobStatus>())?.Id;
    }
}
