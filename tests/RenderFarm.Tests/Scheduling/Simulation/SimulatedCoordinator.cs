using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>One life of a coordinator around the real scheduler. It checks each order that the scheduler gives.</summary>
internal sealed class SimulatedCoordinator : ISchedulerEffects, IJobListener
{
    private readonly SimulatedFarm _farm;
    private readonly List<string> _toFree = [];
    private readonly HashSet<FileState> _beingJoined = [];

    /// <summary>Each open file's pieces, in the order in which they were appended.</summary>
    private readonly Dictionary<FileState, List<TaskId>> _pieces = [];

    public SimulatedCoordinator(SimulatedFarm farm)
    {
        _farm = farm;
        Scheduler = new Scheduler(farm.Options, farm.Time, this, this);
        foreach (var job in farm.Jobs.Values)
        {
            job.Passes.Keys.ToList().ForEach(folder => Scheduler.Holds.Hold(job.Id, folder));
        }

        Scheduler.Cache.Restore(farm.Cached.Values);
        farm.Jobs.Values.ToList().ForEach(Schedule);
        SweepStore();
        Tick();
    }

    public Scheduler Scheduler { get; }

    public bool IsDead { get; set; }

    /// <summary>Acts as the scheduler's loop does: it decides, and only then frees.</summary>
    public void Turn(Action<Scheduler> news)
    {
        if (IsDead)
        {
            return;
        }

        news(Scheduler);
        Scheduler.Dispatch();
        foreach (var job in Scheduler.Jobs)
        {
            _farm.Jobs[job.Id].TasksDone = job.Progress.TasksDone;
            _farm.Jobs[job.Id].TasksReused = job.Progress.Passes.TasksReused;
        }

        SaveCache();
        _toFree.FindAll(folder => !Scheduler.Holds.IsHeld(folder)).ForEach(Delete);
        _toFree.Clear();
    }

    /// <summary>Brings the scheduler into line with whether the job should be running.</summary>
    public void Schedule(SimulatedJob job) => Turn(scheduler =>
    {
        var scheduled = scheduler.Jobs.FirstOrDefault(other => other.Id == job.Id);
        if (scheduled is null && !job.IsPaused && !job.HasEnded)
        {
            scheduler.Add(job.Id, job.Plan, new LocalOutputFolder("never-written"), job.Saved);
        }
        else if (scheduled is not null && job.IsPaused)
        {
            scheduler.Remove(scheduled);
        }
    });

    public void SweepStore() => Turn(scheduler => _farm.Store.Folders.ToList().ForEach(scheduler.Holds.Sweep));

    public void Send(string workerId, RunBatch batch)
    {
        var job = _farm.Jobs[batch.JobId];
        Assert.False(job.IsPaused || job.HasEnded, "A task was issued for a job that is not running.");
        var needs = batch.Tasks.Select(job.PassOf).Distinct().SelectMany(pass => pass.Needs());
        Assert.True(needs.All(_farm.Store.SeemsWhole), "A task was issued without its inputs.");
        _farm.Broker.Carry(() => _farm.Workers[workerId].Accept(batch));
    }

    public void Send(string workerId, DropBatches drop) => _farm.Broker.Carry(() => _farm.Workers[workerId].Drop(drop));

    public void Join(JoinOrder order)
    {
        Assert.True(_beingJoined.Add(order.File), "A file has two writers.");
        _farm.Time.After(_farm.Random.NextDouble() * 0.2, () => Turn(scheduler => scheduler.Joined(Append(order))));
    }

    public void Abandon(ScheduledJob job)
    {
        // Its files are never named again.
    }

    public void Free(string folder) => _toFree.Add(folder);

    public void PassChanged(string jobId, PassState pass)
    {
        var job = _farm.Jobs[jobId];
        job.Passes[pass.Folder] = (pass.Done.ToString(), pass.Cost);
        job.MostPasses = Math.Max(job.MostPasses, job.Passes.Count);
    }

    public void PassDropped(string jobId, string folder) => _farm.Jobs[jobId].Passes.Remove(folder);

    public void Attempted(TaskAttempt attempt) => _farm.Attempts.Add(attempt);

    public void Joined(ScheduledJob job, JoinResult result, int? frame)
    {
        var kept = _farm.Jobs[job.Id];
        if (result.Files is not null)
        {
            kept.Files.Add(result.Order.File.Number);
            kept.Written.Add(result.Order.Segment.Path);
        }

        if (frame is { } whole)
        {
            kept.FramesAnnounced.Add(whole);
        }
    }

    public void Ended(ScheduledJob job, JobError? failure)
    {
        var kept = _farm.Jobs[job.Id];
        Assert.False(kept.HasEnded, "A job ended twice.");
        (kept.HasEnded, kept.Failure) = (true, failure);
        if (failure is null)
        {
            kept.Passes.Clear();
        }
    }

    public void Troubled(ScheduledJob? job, string message) => _farm.Troubles.Add(message);

    private void SaveCache()
    {
        var changes = Scheduler.Cache.TakeChanges();
        foreach (var folder in changes)
        {
            _farm.Cached.Remove(folder);
            if (Scheduler.Cache.Find(folder) is { } pass)
            {
                _farm.Cached[folder] = pass;
            }
        }

        Assert.True(
            changes.Length == 0 || _farm.Cached.Keys.Sum(_farm.Store.BytesOf) <= _farm.Options.CacheBytes,
            "The cache is past its bound.");
    }

    private void Tick() => Turn(scheduler =>
    {
        scheduler.Tick();
        _farm.Time.After(0.25, Tick);
    });

    private void Delete(string folder)
    {
        if (_farm.DeletionSeconds == 0)
        {
            _farm.Store.Free(folder);
            return;
        }

        // By the time that a slow deletion runs, the folder may be in use again.
        _farm.Time.After(_farm.Random.NextDouble() * _farm.DeletionSeconds, () =>
        {
            _farm.Losses += _farm.Jobs.Values.Any(job => job.Passes.ContainsKey(folder)) ? 1 : 0;
            _farm.Store.Lose(folder);
        });
    }

    private JoinResult Append(JoinOrder order)
    {
        _beingJoined.Remove(order.File);
        var pieces = _pieces.Remove(order.File, out var earlier) ? earlier : [];
        if (_farm.Unwritable == order.Job.Id && !_farm.Store.IsFull)
        {
            return new JoinResult(order, order.From, Fault: new IOException("File name too long"));
        }

        if (_farm.Store.IsFull)
        {
            var fault = new IOException("No space left on device", SimulatedStore.NoSpace);
            return new JoinResult(order, order.From, Fault: fault, IsStoreAtFault: true);
        }

        var (pass, part) = (order.Segment.Pass, order.From);
        for (; part < order.To && _farm.Store.Has(pass, part); part++)
        {
            pieces.Add(pass.Task(part));
        }

        if (part < order.To || !order.EndsFile)
        {
            _pieces[order.File] = pieces;
            return new JoinResult(order, part);
        }

        var plan = order.Job.Plan;
        var expected = Enumerable.Range(0, plan.Frames.Count)
            .SelectMany(position => order.Segment.Output.SegmentsAt(position, plan.Frames))
            .Where(segment => segment.Path == order.Segment.Path)
            .SelectMany(segment => Enumerable.Range(0, (int)segment.Pass.Parts).Select(index => segment.Pass.Task(index)));
        Assert.True(expected.SequenceEqual(pieces), "A file's pieces are missing, repeated or out of order.");
        return new JoinResult(order, part, Files: []);
    }
}
