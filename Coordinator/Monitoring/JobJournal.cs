using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;

namespace RenderFarm.Coordinator.Monitoring;

/// <summary>Tells logs, traces and counters what happens to jobs and tasks. It runs on the scheduler's thread.</summary>
internal sealed class JobJournal(StateDatabase database, FarmCounters counters, ILogger log)
{
    public void Changed(string id, JobState state, JobError? error = null)
    {
        var traceParent = database.Sql.Value("SELECT trace_parent FROM jobs WHERE id = $1", id) as string;
        var (cause, traceId) = (error is null ? "" : $": {error}", JobTrace.TraceId(traceParent));
        log.JobChanged(id, state, cause, traceId);
        if (state is JobState.Completed or JobState.Failed or JobState.Cancelled)
        {
            // No span stays open while the job runs, since it would be lost with the process.
            var submitted = DateTimeOffset.FromUnixTimeMilliseconds(
                database.Sql.Number("SELECT submitted_at FROM jobs WHERE id = $1", id));
            using var span = JobTrace.StartSpan("job", traceParent, id, start: submitted);
            span?.SetTag("renderfarm.job.state", JobTrace.Label(state));
            span?.SetStatus(error is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error, error?.ToString());
            counters.JobEnded(state);
        }
    }

    public void Attempted(TaskAttempt attempt)
    {
        counters.Attempted(attempt);

        // Of every other ending the worker tells.
        if (attempt is { Outcome: AttemptOutcome.WorkerLost or AttemptOutcome.TimedOut, Job: var job })
        {
            var (task, outcome) = (JobTrace.NameOf(attempt.Task.Id), JobTrace.Label(attempt.Outcome));
            var traceId = JobTrace.TraceId(job.Plan.TraceParent);
            log.TaskLost(job.Id, task, attempt.WorkerId, outcome, traceId);
            using var span = JobTrace.StartSpan("lost task", job.Plan.TraceParent, job.Id);
            span?.SetTask(task, attempt.WorkerId, outcome).SetStatus(ActivityStatusCode.Error, attempt.Cause);
        }
    }
}
