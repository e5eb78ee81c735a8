using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Coordinator.Previews;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;
using RenderFarm.Coordinator.Watching;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>A coordinator's jobs, as the queue and the HTTP API see them. Any thread may call it.</summary>
internal sealed class Farm : IJobKeeper, IDisposable
{
    private readonly StateDatabase _database;
    private readonly ProgressLedger _ledger;
    private readonly ActivityLedger _activity;
    private readonly JobJournal _journal;
    private readonly WorkerBoard _workers;
    private readonly Outbox _outbox;
    private readonly JobLifecycle _lifecycle;
    private readonly Admission _admission;
    private readonly JobIntake _intake;
    private readonly ILogger _log;
    private readonly HashSet<string> _started = [];
    private readonly Channel<bool> _owed =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public Farm(FarmOptions options, IFarmStore store, TimeProvider clock, ILogger log)
    {
        (Options, Store, _log) = (options, store, log);
        _database = new StateDatabase(options.StateFolder, "state.db");
        Id = _database.Sql.Texts("SELECT id FROM farm").Single();
        Previews = new PreviewKeeper(this);
        Loop = new SchedulerLoop(options.Scheduling, store, Previews, clock);
        _ledger = new ProgressLedger(_database);
        _activity = new ActivityLedger(_database, clock);
        _workers = new WorkerBoard(_database, Loop.Scheduler.Workers, clock);
        Thumbnails = new JobThumbnails(store);
        _outbox = new Outbox(_database, options.HasBroker);
        _journal = new JobJournal(_database, Counters, log);
        _lifecycle = new JobLifecycle(_database, Loop.Scheduler, _ledger, _activity, _outbox, clock, _journal);
        _admission = new Admission(_database, Loop, _lifecycle, _ledger, store, options, log);
        _intake = new JobIntake(store, options);
        _ledger.Restore(Loop.Scheduler);
    }

    /// <summary>
    /// Made with the state, and written to the store, so that a worker can show that it sees the same one.
    /// </summary>
    public string Id { get; }

    public FarmOptions Options { get; }

    public IFarmStore Store { get; }

    public SchedulerLoop Loop { get; }

    public PreviewKeeper Previews { get; }

    public FarmCounters Counters { get; } = new();

    public JobThumbnails Thumbnails { get; }

    /// <summary>Reads what has been committed, without holding up the scheduler.</summary>
    public T Read<T>(Func<Sql, T> query) => _database.Read(query);

    /// <summary>Changes jobs on the scheduler's thread. The result comes once the change is committed.</summary>
    public Task<T> Change<T>(Func<JobLifecycle, T> change) => Loop.Ask(_ => change(_lifecycle));

    public Task Change(Action<JobLifecycle> change) => Loop.Post(_ => change(_lifecycle));

    /// <summary>
    /// Accepts a job for good, and returns its id: <paramref name="jobId"/>, or that of an earlier repeat.
    /// </summary>
    /// <exception cref="BadJobException">The job is refused.</exception>
    public async Task<string> SubmitAsync(
        string jobId, ReadOnlyMemory<byte> text, Submission submission, IReadOnlyList<string> uploads)
    {
        using var span = new SubmissionSpan(submission.Way, submission.TraceParent);

        // A repeat is answered as the first was, even if the job would no longer pass.
        if (submission.Id is not null && await Change(jobs => jobs.AnswerRepeat(submission)) is { } earlier)
        {
            return span.Accepted(earlier);
        }

        var job = _intake.Check(jobId, text.Span, uploads);
        job.Plan.TraceParent = span.TraceParent;
        var (id, errors) = await Change(jobs => jobs.Accept(job, submission, Options.Jobs.Limits));
        return span.Accepted(id ?? throw new BadJobException(errors));
    }

    public Task<List<WorkerStatus>> WorkersAsync() => Loop.Ask(_ => _workers.List());

    /// <summary>Null where there is no such worker.</summary>
    public Task<WorkerStatus?> SteerAsync(string workerId, WorkerAction action) =>
        Loop.Ask(_ => _workers.Apply(workerId, action));

    /// <summary>Adds what is not stored: the time that a running job has left.</summary>
    public JobStatus WithEstimate(JobStatus job) =>
        job.State == JobState.Running ? job with { SecondsLeft = _activity.SecondsLeft(job.Id) } : job;

    /// <summary>The oldest replies and events that are owed, waiting until there are some.</summary>
    public async Task<List<OwedMessage>> OwedAsync(int most, CancellationToken cancellation)
    {
        while (true)
        {
            if (Read(sql => Outbox.Oldest(sql, most)) is { Count: > 0 } owed)
            {
                return owed;
            }

            await _owed.Reader.ReadAsync(cancellation);
        }
    }

    public Task ConfirmedAsync(OwedMessage last) => Loop.Post(_ => _outbox.Confirmed(last.Number));

    public void Dispose()
    {
        Counters.Dispose();
        Loop.Dispose();
        _database.Dispose();
    }

    void IJobListener.PassChanged(string jobId, PassState pass)
    {
        _ledger.Note(jobId, pass.Folder, pass);
        _activity.Changed(jobId, pass);
        if (_started.Add(jobId))
        {
            _lifecycle.Started(jobId);
        }
    }

    void IJobListener.PassDropped(string jobId, string folder) => _ledger.Note(jobId, folder, null);

    void IJobListener.Attempted(TaskAttempt attempt)
    {
        _activity.Attempted(attempt);
        _workers.Attempted(attempt);
        _journal.Attempted(attempt);
    }

    void IJobListener.Joined(ScheduledJob job, JoinResult result, int? frame)
    {
        _ledger.Note(job, result);
        if (frame is { } whole)
        {
            _outbox.FrameCompleted(job.Id, whole);
            _activity.FrameJoined(job.Id);
        }
    }

    void IJobListener.Ended(ScheduledJob job, JobError? failure)
    {
        _ledger.Note(job);
        _lifecycle.End(job.Id, failure is null ? JobState.Completed : JobState.Failed, failure);
    }

    void IJobListener.Troubled(ScheduledJob? job, string message)
    {
        if (job is null)
        {
            _log.Troubled(message);
            return;
        }

        _log.JobTroubled(job.Id, message, JobTrace.TraceId(job.Plan.TraceParent));
        _admission.Restore(job.Id);
    }

    void IJobKeeper.AfterJoin(JoinResult result)
    {
        var (job, path) = (result.Order.Job, result.Order.Segment.Path);
        Counters.Joined(result);
        Thumbnails.Gather(result);
        if (job.IsRemoved)
        {
            _ = Change(jobs => jobs.CleanUpIfDeleted(job.Id));
        }
        else if (result.Fault is { } fault)
        {
            _ = Loop.Post(_ => _activity.Troubled(job.Id, $"cannot write '{path}': {DiskFaults.Cause(fault)}"));
        }
    }

    void IJobKeeper.Close()
    {
        _activity.Write(isLastTurn: true);
        _database.Commit();
    }

    void IJobKeeper.Commit(Scheduler scheduler)
    {
        _admission.Review(scheduler);
        _ledger.Write(scheduler.Jobs);
        _database.Save(scheduler.Cache);
        _activity.Write();
        _database.Commit();
        _started.Clear();
        if (_outbox.HasNews)
        {
            _outbox.HasNews = false;
            _owed.Writer.TryWrite(true);
        }
    }
}
