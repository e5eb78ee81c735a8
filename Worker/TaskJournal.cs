using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Worker;

#pragma warning disable SYSLIB1015 // A trace id is a field of the entry, and no part of its sentence.

/// <summary>Tells logs and traces of each task that a worker runs.</summary>
internal sealed partial class TaskJournal(string workerId, ILogger log)
{
    /// <summary>Names the running task's span, if it has one, once the job's graph has said what the task is.</summary>
    public static void Describe(Stage stage)
    {
        if (Activity.Current is { IsAllDataRequested: true } span)
        {
            span.DisplayName = $"task {stage.MainOperation}";
            span.SetTag("renderfarm.operation", stage.MainOperation).SetTag("renderfarm.kind", stage.Kind);
        }
    }

    public static Activity? Begin(RunBatch batch) =>
        JobTrace.StartSpan("task", batch.TraceParent, batch.JobId, ActivityKind.Consumer);

    public void Ended(RunBatch batch, TaskResult result, Activity? span)
    {
        var hasFailed = result.Outcome is not (TaskOutcome.Done or TaskOutcome.NotRun or TaskOutcome.InputLost);
        if (span is { IsAllDataRequested: true })
        {
            span.SetTask(JobTrace.NameOf(result.Task), workerId, JobTrace.Label(result.Outcome))
                .SetTag("renderfarm.frame", result.Task.Frame)
                .SetStatus(hasFailed ? ActivityStatusCode.Error : ActivityStatusCode.Unset, result.Error?.Message);
        }

        var level = hasFailed ? LogLevel.Warning : LogLevel.Debug;
        if (log.IsEnabled(level))
        {
            var (task, outcome) = (JobTrace.NameOf(result.Task), JobTrace.Label(result.Outcome));
            var (cause, traceId) = (result.Error is null ? "" : $": {result.Error}", JobTrace.TraceId(batch.TraceParent));
            LogEnded(log, level, batch.JobId, task, workerId, outcome, cause, traceId);
        }
    }

    [LoggerMessage(EventId = 4, Message = "Job {JobId}: task {TaskId} on worker {WorkerId} ended as {Outcome}{Cause}")]
    private static partial void LogEnded(
        ILogger log, LogLevel level, string jobId, string taskId, string workerId, string outcome, string cause,
        string? traceId);
}
