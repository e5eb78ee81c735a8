using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Reuse;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// Turns what is heard from workers and joiners into what happens next. It has no threads and does no I/O, so that
/// tests can drive it through any schedule of faults. Call <see cref="Dispatch"/> after each round of news.
/// </summary>
internal sealed class Scheduler
{
    private readonly SchedulerOptions _options;
    private readonly TimeProvider _clock;
    private readonly ISchedulerEffects _effects;
    private readonly IJobListener _listener;
    private readonly Dispatcher _dispatcher;
    private readonly TaskVerdicts _verdicts;
    private readonly Stragglers _stragglers = new();
    private readonly List<ScheduledJob> _jobs = [];

    public Scheduler(SchedulerOptions options, TimeProvider clock, ISchedulerEffects effects, IJobListener listener)
    {
        (_options, _clock, _effects, _listener) = (options, clock, effects, listener);
        _dispatcher = new Dispatcher(effects);
        Holds = new BlobHolds(effects.Free);
        Cache = new PassCache(options.CacheBytes, Holds, clock);
        Workers = new WorkerRoster(options, listener);
        _verdicts = new TaskVerdicts(options, Workers, listener);
    }

    public BlobHolds Holds { get; }

    public PassCache Cache { get; }

    public WorkerRoster Workers { get; }

    public IReadOnlyList<ScheduledJob> Jobs => _jobs;

    private DateTimeOffset Now => _clock.GetUtcNow();

    public ScheduledJob Add(string id, JobPlan plan, IOutputFolder folder, SavedProgress saved)
    {
        var passes = new JobPasses(id, plan, Holds, Cache, _listener);
        var progress = new JobProgress(plan, saved, passes, _options);
        _jobs.Add(new ScheduledJob(id, plan, progress, folder));
        return _jobs[^1];
    }

    /// <summary>Stops a job's work. Its blobs stay held, so that it can be added again with its saved progress.</summary>
    public void Remove(ScheduledJob job)
    {
        job.IsRemoved = true;
        _jobs.Remove(job);
        _dispatcher.Out.Where(batch => batch.Job == job).ToList().ForEach(_dispatcher.Recall);
        _effects.Abandon(job);
    }

    public void Heard(WorkerHeartbeat heartbeat)
    {
        var wasLost = Workers.Find(heartbeat.WorkerId)?.IsLost != false;
        if (Workers.Heard(heartbeat, Now) is not { } worker)
        {
            return;
        }

        if (wasLost)
        {
            _jobs.ForEach(job => job.Acquit(worker.Id));
        }

        foreach (var batch in worker.Batches.ToList())
        {
            if (heartbeat.Condition == WorkerCondition.Stopped)
            {
                _dispatcher.Close(batch);
                batch.Tasks.ForEach(batch.Job.Returned.Add);
            }
            else if (heartbeat.Batches.Contains(batch.Id))
            {
                batch.Confirmed = Now;
            }
            else if (Now - batch.Confirmed > _options.MessageTimeout)
            {
                _dispatcher.Recall(batch);
            }
        }

        // It may hold work from before a restart, or from while it was taken for dead.
        if (Array.FindAll(heartbeat.Batches, id => _dispatcher.Find(id) is null) is { Length: > 0 } unwanted)
        {
            _effects.Send(worker.Id, new DropBatches(unwanted));
        }
    }

    public void Reported(BatchReport report)
    {
        if (Array.Exists(report.Results, result => result.IsStoreFull))
        {
            Cache.GiveUp();
        }

        Workers.Find(report.WorkerId ?? "")?.IsOverdue = false;
        if (_dispatcher.Find(report.BatchId) is { } batch)
        {
            var twin = batch.Twin;
            _stragglers.Reported(batch, report, Now);
            _dispatcher.Close(batch);
            Judge(batch, batch.Tasks.Zip(report.Results, (task, result) => _verdicts.Apply(batch, task, result, Now)));
            batch.Tasks.ForEach(batch.Job.Returned.Add);
            if (twin is not null && !batch.Tasks.Exists(task => task.IsWanted) && !batch.Job.IsRemoved)
            {
                _dispatcher.Recall(twin);
            }
        }

        foreach (var folder in report.Results.Select(result => BlobKeys.PassFolder(result.Task)).Distinct())
        {
            Holds.Sweep(folder);
        }
    }

    public void Joined(JoinResult result)
    {
        var (job, file, segment, _, _) = result.Order;
        job.JoinsOut--;
        if (job.IsRemoved)
        {
            return;
        }

        if (result.Fault is null)
        {
            _listener.Joined(job, result, job.Progress.Joined(result));
            return;
        }

        if (DiskFaults.IsFull(result.Fault))
        {
            Cache.GiveUp();
        }

        var cause = $"cannot write '{segment.Path}': {DiskFaults.Cause(result.Fault)}";
        file.FailingSince = result.IsStoreAtFault ? null : file.FailingSince ?? Now;
        var isHopeless = Now - file.FailingSince > _options.JoinPatience;
        if (result.Fault is IOException && !isHopeless && _options.StoreRetry is { } wait)
        {
            _listener.Troubled(job, cause);
            job.Progress.StartAgain(file, Now + wait);
        }
        else
        {
            End(job, new JobError($"{segment.Output.JsonPath}.path", cause));
        }
    }

    /// <summary>Looks for what has not happened in time. Call it a few times a second.</summary>
    public void Tick()
    {
        var now = Now;
        foreach (var batch in Workers.FindNewlyLost(now).SelectMany(worker => worker.Batches).ToList())
        {
            _dispatcher.Recall(batch);
            Judge(batch, batch.Tasks.Select(task => _verdicts.WorkerDied(batch, task)));
        }

        foreach (var batch in _dispatcher.Out.Where(batch => now - batch.Sent > _options.TaskTimeout).ToList())
        {
            _dispatcher.Recall(batch);
            Judge(batch, batch.Tasks.Select(task => _verdicts.TimedOut(batch, task, now)));
        }

        Dispatch();
        _jobs.ForEach(job => job.Stragglers.Clear());
        foreach (var straggler in _stragglers.Find(_dispatcher.Out, Workers.Available(now), now))
        {
            straggler.Job.Stragglers.Add(straggler);
        }
    }

    public void Dispatch()
    {
        _jobs.FindAll(job => job.Progress.IsFinished).ForEach(job => End(job, null));
        foreach (var job in _jobs)
        {
            while (job.JoinsOut < _options.JoinsOfOneJob && job.Progress.TakeJoin(job, Now) is { } order)
            {
                job.JoinsOut++;
                _effects.Join(order);
            }
        }

        // Most news on an idle farm is heartbeats, and each should not cost a look at every worker.
        if (_jobs.Exists(job => job.HasTasksToRepeat || job.Progress.Passes.Ready.Any()))
        {
            _dispatcher.Dispatch(_jobs, Workers.Available(Now), Now);
        }

        _jobs.FindAll(job => job.Progress.Fault is not null).ForEach(job => End(job, job.Progress.Fault));
    }

    /// <summary>Applies verdicts until one ends the batch's job.</summary>
    private void Judge(Batch batch, IEnumerable<JobError?> verdicts)
    {
        if (!batch.Job.IsRemoved && verdicts.FirstOrDefault(failure => failure is not null) is { } failure)
        {
            End(batch.Job, failure);
        }
    }

    private void End(ScheduledJob job, JobError? failure)
    {
        Remove(job);
        if (failure is null)
        {
            Holds.ReleaseAll(job.Id);
        }

        _listener.Ended(job, failure);
    }
}
