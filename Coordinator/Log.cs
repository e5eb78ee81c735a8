using Microsoft.Extensions.Logging;

namespace RenderFarm.Coordinator;

#pragma warning disable SYSLIB1015 // A trace id is a field of the entry, and no part of its sentence.

/// <summary>What the coordinator logs.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Job {JobId} is {State}{Cause}")]
    public static partial void JobChanged(this ILogger log, string jobId, JobState state, string cause, string? traceId);

    [LoggerMessage(2, LogLevel.Warning, "Job {JobId}: {Trouble}")]
    public static partial void JobTroubled(this ILogger log, string jobId, string trouble, string? traceId = null);

    [LoggerMessage(3, LogLevel.Warning, "{Trouble}")]
    public static partial void Troubled(this ILogger log, string trouble);

    /// <summary>The causes quote the sender's text, which may hold secrets, so they go to the sender and not here.</summary>
    [LoggerMessage(4, LogLevel.Information, "A message was rejected for {Faults} faults, and is kept in {Queue}")]
    public static partial void Rejected(this ILogger log, int faults, string queue);

    [LoggerMessage(5, LogLevel.Information, "Taking jobs from the queue {Queue}")]
    public static partial void Consuming(this ILogger log, string queue);

    [LoggerMessage(6, LogLevel.Debug, "Job {JobId}: task {TaskId} on worker {WorkerId} ended as {Outcome}")]
    public static partial void TaskLost(
        this ILogger log, string jobId, string taskId, string workerId, string outcome, string? traceId);
}
