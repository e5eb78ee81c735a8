using System.Diagnostics;

namespace RenderFarm.Coordinator.Monitoring;

/// <summary>The span in which a job is checked and stored. All else in the job's trace hangs from it.</summary>
internal sealed class SubmissionSpan : IDisposable
{
    private readonly Activity? _span;
    private bool _isAccepted;

    /// <param name="way">"queue" or "http".</param>
    /// <param name="senders">The sender's traceparent. One that is malformed counts as none.</param>
    public SubmissionSpan(string way, string? senders)
    {
        // The web server starts an activity of its own for a request, which is never exported.
        Activity.Current = null;
        var parent = JobTrace.Parse(senders);
        var kind = way == "queue" ? ActivityKind.Consumer : ActivityKind.Server;
        _span = JobTrace.Source.StartActivity("submit", kind, parent ?? default);
        TraceParent = (_span?.Context ?? parent) is { } context ? JobTrace.Format(context) : null;
    }

    /// <summary>The sender's own where this process exports nothing, so that logs and workers still have it.</summary>
    public string? TraceParent { get; }

    public string Accepted(string jobId)
    {
        _isAccepted = true;
        _span?.SetTag(JobTrace.JobId, jobId);
        return jobId;
    }

    public void Dispose()
    {
        // The causes quote the sender's text, so they go to the sender alone.
        _span?.SetStatus(_isAccepted ? ActivityStatusCode.Unset : ActivityStatusCode.Error, "the job was not accepted");
        _span?.Dispose();
    }
}
