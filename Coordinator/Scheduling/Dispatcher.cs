using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// Chooses which tasks go to which worker, and keeps the batches that are out. A worker holds only a few, which is what
/// makes priority, fair share, pause and cancel prompt.
/// </summary>
internal sealed class Dispatcher(SchedulerOptions options, ISchedulerEffects effects)
{
    /// <summary>A batch is a straggler once it has taken this many times as long as such tasks usually do.</summary>
    private const int StragglerFactor = 4;

    private readonly Dictionary<Guid, Batch> _out = [];
    private long _sent;

    public IReadOnlyCollection<Batch> Out => _out.Values;

    public Batch? Find(Guid id) => _out.GetValueOrDefault(id);

    /// <summary>Fills the workers' free slots, the least busy worker first.</summary>
    public void Dispatch(IReadOnlyCollection<ScheduledJob> jobs, List<WorkerState> available, DateTimeOffset now)
    {
        var open = available.FindAll(worker => HasRoom(worker, now));
        var slots = available.Sum(worker => worker.Slots);
        while (open.Count > 0)
        {
            var worker = open.Aggregate((a, b) => a.Batches.Count * b.Threads <= b.Batches.Count * a.Threads ? a : b);

            // Among equal priorities, the job with the least in flight goes next, so each gets an equal share of time.
            var turns = jobs.Order(Comparer<ScheduledJob>.Create(CompareTurns));
            if (!turns.Any(job => Serve(job, worker, available, slots, now, open)) || !HasRoom(worker, now))
            {
                open.Remove(worker);
            }
        }
    }

    /// <summary>
    /// Gives idle workers a copy of any batch that is far slower than its like. The first to finish counts.
    /// </summary>
    public void RaceStragglers(List<WorkerState> available, DateTimeOffset now)
    {
        foreach (var batch in _out.Values.Where(batch => IsStraggler(batch, now)).ToList())
        {
            var idle = available.Find(worker =>
                worker != batch.Worker && worker.Batches.Count < worker.Threads && HasRoom(worker, now));
            if (idle is not null)
            {
                // The inputs of a task that has finished elsewhere may have been freed.
                batch.Twin = Send(
                    new Batch(batch.Job, idle, batch.Tasks.FindAll(task => task.IsWanted), now) { Twin = batch });
            }
        }
    }

    /// <summary>Forgets a batch, so that any later report of it changes nothing.</summary>
    public void Close(Batch batch)
    {
        if (_out.Remove(batch.Id))
        {
            batch.Worker.Batches.Remove(batch);
            batch.Job.BatchesOut--;
            batch.Twin?.Twin = null;
        }
    }

    /// <summary>Closes a batch, tells its worker to stop, and puts its unfinished tasks back.</summary>
    public void Recall(Batch batch)
    {
        Close(batch);
        effects.Send(batch.Worker.Id, new DropBatches([batch.Id]));
        batch.Tasks.ForEach(batch.Job.Return);
    }

    private static int CompareTurns(ScheduledJob a, ScheduledJob b) =>
        a.Priority != b.Priority ? b.Priority.CompareTo(a.Priority)
        : a.BatchesOut != b.BatchesOut ? a.BatchesOut.CompareTo(b.BatchesOut)
        : a.LastServed.CompareTo(b.LastServed);

    private static bool HasRoom(WorkerState worker, DateTimeOffset now) =>
        worker.RestsUntil <= now && worker.Batches.Count < worker.Slots && worker.Batches is not [{ RunsAlone: true }];

    /// <summary>A task goes back to a worker that failed it only when every other has failed it too.</summary>
    private static bool Suits(TaskTrouble? trouble, WorkerState worker, List<WorkerState> available) =>
        trouble is null
        || !trouble.FailedOn.Contains(worker.Id)
        || available.TrueForAll(other => trouble.FailedOn.Contains(other.Id));

    /// <summary>False where the job has nothing for this worker.</summary>
    private bool Serve(
        ScheduledJob job,
        WorkerState worker,
        List<WorkerState> available,
        int slots,
        DateTimeOffset now,
        List<WorkerState> open)
    {
        var returned = job.FindReturned(task => Suits(job.FindTrouble(task), worker, available));
        var runsAlone = returned is not null && job.FindTrouble(returned)?.MustRunAlone == true;
        if (runsAlone && worker.Batches.Count > 0)
        {
            // The worker gets nothing more until it is empty.
            return open.Remove(worker);
        }

        var tasks = returned is null ? job.TakeFresh(slots) : job.TakeReturned(returned);
        if (tasks.Count > 0)
        {
            Send(new Batch(job, worker, tasks, now) { RunsAlone = runsAlone });
        }

        return tasks.Count > 0;
    }

    private bool IsStraggler(Batch batch, DateTimeOffset now)
    {
        if (batch.Twin is not null || now - batch.Sent < options.StragglerAge)
        {
            return false;
        }

        // A task with troubles is not copied, lest it take a second worker down. Nor is one of unknown length.
        var job = batch.Job;
        var usual = batch.Tasks.Sum(task => job.UsualSeconds(task) ?? double.PositiveInfinity);
        return (now - batch.Sent).TotalSeconds > StragglerFactor * usual
            && batch.Tasks.TrueForAll(task => job.FindTrouble(task) is null && (task.Pass.CanRun || !task.IsWanted))
            && batch.Tasks.Exists(task => task.IsWanted);
    }

    private Batch Send(Batch batch)
    {
        var job = batch.Job;
        _out.Add(batch.Id, batch);
        batch.Worker.Batches.Add(batch);
        job.BatchesOut++;
        job.LastServed = ++_sent;
        TaskId[] tasks = [.. batch.Tasks.Select(task => task.Id)];
        effects.Send(batch.Worker.Id, new RunBatch(batch.Id, job.Id, BlobKeys.Job(job.Id), tasks, job.Plan.TraceParent));
        return batch;
    }
}
