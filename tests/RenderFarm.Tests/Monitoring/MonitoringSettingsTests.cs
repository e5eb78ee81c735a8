using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RenderFarm.Cli;
using RenderFarm.Cli.Services;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator;
using RenderFarm.Worker;

namespace RenderFarm.Tests.Monitoring;

public sealed class MonitoringSettingsTests
{
    private const string Endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT=http://collector.invalid";

    [Theory]
    [InlineData("", false)]
    [InlineData("OTEL_SERVICE_NAME=farm OTEL_EXPORTER_OTLP_PROTOCOL=grpc OTEL_EXPORTER_OTLP_ENDPOINT=", false)]
    [InlineData("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=http://collector.invalid", false)]
    [InlineData($"{Endpoint} OTEL_TRACES_EXPORTER=none", false)]
    [InlineData($"{Endpoint} OTEL_SDK_DISABLED=TRUE", false)]
    [InlineData($"{Endpoint} OTEL_METRICS_EXPORTER=none", true)]
    [InlineData("OTEL_TRACES_EXPORTER=otlp", true)]
    public void Traces_are_exported_only_when_the_variables_ask(string variables, bool isExported) =>
        Assert.Equal(isExported, Read(variables) is not null);

    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=collector:4317", "OTEL_EXPORTER_OTLP_ENDPOINT must be")]
    [InlineData($"{Endpoint} OTEL_EXPORTER_OTLP_TRACES_PROTOCOL=http/json", "OTEL_EXPORTER_OTLP_TRACES_PROTOCOL must be")]
    public void A_setting_that_the_exporter_would_ignore_is_refused(string variables, string cause) =>
        Assert.StartsWith(cause, Assert.Throws<UsageException>(() => Read(variables)).Message);

    [Theory]
    [InlineData("--log-format xml", "--log-format must be one of plain, json, not 'xml'")]
    [InlineData("--log-level loud", "--log-level must be one of debug, info, warn")]
    [InlineData("--health 5171", "--health must have the form")]
    [InlineData("--health https://127.0.0.1:5171", "--health must have the form")]
    public async Task A_bad_option_is_named_before_anything_starts(string option, string cause)
    {
        using var folder = new TempFolder();

        var result = await folder.Run($"worker --broker amqp://broker.invalid --store store {option}");

        Assert.Equal(2, result.Code);
        Assert.Contains(cause, result.Error);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_entry_is_one_line_with_its_trace_and_no_password(bool isJson)
    {
        using var written = new StringWriter();
        using var logging = LoggerFactory.Create(
            builder => builder.AddProvider(new LineLogger(new Terminal(written, written, ""), isJson)));

        logging.CreateLogger("").JobTroubled("17", "\"a\"\n\u001b[2J amqp://user:secret@host", "0af7");

        var line = Assert.Single(written.ToString().Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries));
        Assert.DoesNotContain(line, char.IsControl);
        Assert.DoesNotContain("secret", line);
        if (isJson)
        {
            var entry = Assert.IsType<JsonObject>(JsonNode.Parse(line));
            Assert.Equal(["time", "level", "message", "jobId", "traceId"], entry.Select(field => field.Key));
            Assert.Equal("Job 17: \"a\"\n\u001b[2J amqp://host", (string?)entry["message"]);
        }
        else
        {
            Assert.EndsWith("amqp://host (trace 0af7)", line);
        }
    }

    [Fact]
    public void A_task_that_is_neither_traced_nor_logged_allocates_nothing_for_it()
    {
        var journal = new TaskJournal("worker", NullLogger.Instance);
        var done = new TaskResult(new TaskId("0a", 0, 0, 0), TaskOutcome.Done);
        var batch = new RunBatch(Guid.Empty, "job", "key", [done.Task]);
        journal.Ended(batch, done, TaskJournal.Begin(batch));

        var before = GC.GetAllocatedBytesForCurrentThread();
        journal.Ended(batch, done, TaskJournal.Begin(batch));

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static OtlpTarget? Read(string variables) => OtlpTarget.Read(
        "TRACES",
        name => variables.Split(' ').Select(pair => pair.Split('=')).FirstOrDefault(pair => pair[0] == name)?[1]);
}
