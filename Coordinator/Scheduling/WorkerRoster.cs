namespace RenderFarm.Coordinator.Scheduling;

/// <summary>The workers that have been heard from, and which of them can be trusted with tasks.</summary>
internal sealed class WorkerRoster(SchedulerOptions options, IJobListener listener)
{
    private const int BlameToSetAside = 3;

    /// <summary>A worker that has gone stays listed this long.</summary>
    private static readonly TimeSpan Remembered = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, WorkerState> _workers = [];
    private readonly HashSet<string> _drained = [];
    private DateTimeOffset _lastLook;
    private DateTimeOffset _listeningSince;

    public IReadOnlyCollection<WorkerState> All => _workers.Values;

    public WorkerState? Find(string id) => _workers.GetValueOrDefault(id);

    public List<WorkerState> Available(DateTimeOffset now) => [.. All.Where(worker => worker.IsAvailable(now))];

    /// <summary>The heartbeat's worker, or null where the heartbeat is late or repeated.</summary>
    public WorkerState? Heard(WorkerHeartbeat heartbeat, DateTimeOffset now)
    {
        if (!_workers.TryGetValue(heartbeat.WorkerId, out var worker))
        {
            _workers[heartbeat.WorkerId] = worker = new WorkerState(heartbeat);
            worker.IsDrained = _drained.Contains(worker.Id);
            if (!worker.HasSameEngine)
            {
                listener.Troubled(null, $"worker {worker.Id} gets no tasks: {worker.Problem}");
            }
        }
        else if (heartbeat.Sequence <= worker.Heartbeat.Sequence)
        {
            return null;
        }

        (worker.Heartbeat, worker.LastSeen, worker.IsLost, worker.IsOverdue) = (heartbeat, now, false, false);
        return worker;
    }

    public List<WorkerState> FindNewlyLost(DateTimeOffset now)
    {
        // If the coordinator itself was stopped or asleep, the silence was its own.
        if (now - _lastLook > options.WorkerTimeout / 2)
        {
            _listeningSince = now;
        }

        _lastLook = now;
        var lost = new List<WorkerState>();
        foreach (var worker in All.Where(worker => now - worker.LastSeen > options.WorkerTimeout).ToList())
        {
            if (!worker.IsLost && worker.Heartbeat.Condition != WorkerCondition.Stopped)
            {
                if (now - _listeningSince > options.WorkerTimeout)
                {
                    worker.IsLost = true;
                    lost.Add(worker);
                    listener.Troubled(null, $"worker {worker.Id} has been silent since {worker.LastSeen:u}");
                }
            }
            else if (now - worker.LastSeen > Remembered)
            {
                _workers.Remove(worker.Id);
            }
        }

        return lost;
    }

    /// <summary>Gives a worker no more tasks, even one that has not been heard from yet.</summary>
    public void Drain(string id)
    {
        _drained.Add(id);
        Find(id)?.IsDrained = true;
    }

    /// <summary>Trusts a worker again that was drained or set aside.</summary>
    public void Admit(string id)
    {
        _drained.Remove(id);
        if (Find(id) is { } worker)
        {
            (worker.IsDrained, worker.Blame, worker.SetAsideUntil) = (false, 0, default);
        }
    }

    /// <summary>A task that failed on this worker has finished on another.</summary>
    public void Blame(string id, DateTimeOffset now)
    {
        if (Find(id) is { } worker && worker.SetAsideUntil <= now && ++worker.Blame >= BlameToSetAside)
        {
            (worker.Blame, worker.SetAsideUntil) = (0, now + options.SetAsideFor);
            listener.Troubled(
                null, $"worker {id} is set aside until {worker.SetAsideUntil:u}: it fails tasks that others complete");
        }
    }
}
