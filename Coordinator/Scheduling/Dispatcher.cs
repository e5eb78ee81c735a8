using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// Chooses which tasks go to which worker, and keeps the batches that are out. A worker holds only a few, which is what
/// makes priority, fair share, pause and cancel prompt.
/// </summary>
internal sealed class Dispatcher(ISchedulerEffects effects)
{
    private readonly Dictionary<Guid, Batch> _out = [];
    private long _sent;

    public IReadOnlyCollection<Batch> Out => _out.Values;

    public Batch? Find(Guid id) => _out.GetValueOrDefault(id);

    /// <summary>Fills the workers' free slots, the least busy worker first, and of those a slow one last.</summary>
    public void Dispatch(IReadOnlyCollection<ScheduledJob> jobs, List<WorkerState> available, DateTimeOffset now)
    {
        var open = new PriorityQueue<WorkerState, (double Load, bool IsSlow, int Age)>(available
            .Select((worker, age) => (Worker: worker, Turn: (worker.Load, worker.IsSlow, age)))
            .Where(entry => entry.Worker.HasRoom(now)));
        if (open.Count == 0)
        {
            return;
        }

        var round = new Round(available, available.Sum(worker => worker.Slots), now);
        var turns = new JobTurns(jobs);
        while (!turns.IsEmpty && open.TryDequeue(out var worker, out var turn))
        {
            var held = worker.Batches.Count;
            turns.Offer(job => Serve(job, worker, round));
            if (worker.Batches.Count > held && worker.HasRoom(now))
            {
                open.Enqueue(worker, turn with { Load = worker.Load });
            }
        }
    }

    /// <summary>Forgets a batch, so that any later report of it changes nothing.</summary>
    public void Close(Batch batch)
    {
        if (_out.Remove(batch.Id))
        {
            batch.IsOut = false;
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
        batch.Tasks.ForEach(batch.Job.Returned.Add);
    }

    /// <summary>A task goes back to a worker that failed it only when every other has failed it too.</summary>
    private static bool Suits(TaskTrouble? trouble, WorkerState worker, List<WorkerState> available) =>
        trouble is null
        || !trouble.FailedOn.Contains(worker.Id)
        || available.TrueForAll(other => trouble.FailedOn.Contains(other.Id));

    /// <summary>False where the job has nothing for this worker.</summary>
    private bool Serve(ScheduledJob job, WorkerState worker, Round round)
    {
        if (job.Progress.Fault is not null)
        {
            return false;
        }

        if (job.Stragglers.Find(batch => batch.Worker != worker && Stragglers.CanRace(batch)) is { } straggler)
        {
            Race(straggler, worker, round.Now);
            return true;
        }

        var returned = job.Returned.Find(task => Suits(job.FindTrouble(task), worker, round.Available));
        var runsAlone = returned is not null && job.FindTrouble(returned)?.MustRunAlone == true;
        if (runsAlone && worker.Batches.Count > 0)
        {
            // The worker gets nothing more until it is empty.
            return true;
        }

        var tasks = returned is null ? job.TakeFresh(round.Slots) : job.TakeReturned(returned);
        if (tasks.Count > 0)
        {
            Send(new Batch(job, worker, tasks, round.Now) { RunsAlone = runsAlone });
        }

        return tasks.Count > 0;
    }

    /// <summary>Gives a worker a copy of a batch. The first to finish counts.</summary>
    private void Race(Batch straggler, WorkerState worker, DateTimeOffset now)
    {
        straggler.Job.Stragglers.Remove(straggler);
        straggler.Worker.IsOverdue = true;

        // The inputs of a task that has finished elsewhere may have been freed.
        var wanted = straggler.Tasks.FindAll(task => task.IsWanted);
        straggler.Twin = Send(new Batch(straggler.Job, worker, wanted, now) { Twin = straggler });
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

    /// <param name="Slots">The batches that the available workers can hold.</param>
    private sealed record Round(List<WorkerState> Available, int Slots, DateTimeOffset Now);
}
