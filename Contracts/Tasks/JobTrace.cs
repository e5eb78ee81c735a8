using System.Diagnostics;
using System.Text.Json;

namespace RenderFarm.Contracts.Tasks;

/// <summary>
/// A job's trace is a W3C traceparent that is stored with the job and sent with its batches, so that it outlives any
/// process. A job that has none costs nothing here.
/// </summary>
internal static class JobTrace
{
    public const string SourceName = "RenderFarm";

    public const string JobId = "renderfarm.job.id";

    public static ActivitySource Source => field ??= new ActivitySource(SourceName);

    /// <summary>A span of a job's trace, or null where the job has none or nothing is exported.</summary>
    /// <param name="start">When it began, if not now.</param>
    public static Activity? StartSpan(
        string name, string? traceParent, string jobId, ActivityKind kind = default, DateTimeOffset start = default) =>
        traceParent is not null && Source.HasListeners() && Parse(traceParent) is { } parent
            ? Source.StartActivity(name, kind, parent, startTime: start)?.SetTag(JobId, jobId)
            : null;

    public static Activity SetTask(this Activity span, string task, string workerId, string outcome) => span
        .SetTag("renderfarm.task.id", task)
        .SetTag("renderfarm.task.outcome", outcome)
        .SetTag("renderfarm.worker.id", workerId);

    /// <summary>Null where the text is absent or malformed.</summary>
    public static ActivityContext? Parse(string? traceParent) =>
        ActivityContext.TryParse(traceParent, null, isRemote: true, out var context) ? context : null;

    public static string Format(ActivityContext context) =>
        $"00-{context.TraceId}-{context.SpanId}-{(int)context.TraceFlags:x2}";

    public static string? TraceId(string? traceParent) => Parse(traceParent)?.TraceId.ToHexString();

    /// <summary>How logs, spans and metrics spell a choice.</summary>
    public static string Label(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>How logs and spans name a task. Its blobs' keys hold the same text.</summary>
    public static string NameOf(TaskId task) =>
        string.Create(CultureInfo.InvariantCulture, $"{task.Stage}.{task.Frame}.{task.Round}/{task.Part}");
}
