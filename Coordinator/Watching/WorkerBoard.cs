using System.Runtime.CompilerServices;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;

namespace RenderFarm.Coordinator.Watching;

/// <summary>What an operator can do to a worker.</summary>
internal enum WorkerAction
{
    Drain,
    Admit,
}

/// <summary>The workers as an operator sees and steers them. It runs on the scheduler's thread.</summary>
internal sealed class WorkerBoard
{
    private readonly StateDatabase _database;
    private readonly WorkerRoster _roster;
    private readonly TimeProvider _clock;

    /// <summary>An entry goes when the roster forgets its worker.</summary>
    private readonly ConditionalWeakTable<WorkerState, Throughput> _throughput = [];

    public WorkerBoard(StateDatabase database, WorkerRoster roster, TimeProvider clock)
    {
        (_database, _roster, _clock) = (database, roster, clock);
        database.Sql.Texts("SELECT id FROM drained_workers").ForEach(roster.Drain);
    }

    public void Attempted(TaskAttempt attempt)
    {
        if (attempt.Outcome == AttemptOutcome.Done && _roster.Find(attempt.WorkerId) is { } worker)
        {
            var now = _clock.GetUtcNow();
            var rates = _throughput.GetOrAdd(worker, Throughput.Since, now.AddSeconds(-attempt.Seconds));
            rates.Tasks.Add(1, now);
            rates.Pixels.Add(attempt.Task.Pass.Pass.Stage.TaskPixels, now);
        }
    }

    public List<WorkerStatus> List() => [.. _roster.All.OrderBy(worker => worker.Id, StringComparer.Ordinal).Select(Describe)];

    /// <summary>Null where there is no such worker.</summary>
    public WorkerStatus? Apply(string id, WorkerAction action)
    {
        if (_roster.Find(id) is not { } worker)
        {
            return null;
        }

        if (action == WorkerAction.Drain)
        {
            _database.Begin().Run("INSERT OR IGNORE INTO drained_workers VALUES ($1)", id);
            _roster.Drain(id);
        }
        else
        {
            _database.Begin().Run("DELETE FROM drained_workers WHERE id = $1", id);
            _roster.Admit(id);
        }

        return Describe(worker);
    }

    private WorkerStatus Describe(WorkerState worker)
    {
        var (beat, now) = (worker.Heartbeat, _clock.GetUtcNow());
        var state = worker.IsLost ? "lost"
            : beat.Condition != WorkerCondition.Ready ? beat.Condition.ToString().ToLowerInvariant()
            : !worker.HasSameEngine ? "unfit"
            : worker.IsDrained ? (worker.Batches.Count > 0 ? "draining" : "drained")
            : worker.SetAsideUntil > now ? "set-aside" : "ready";
        _throughput.TryGetValue(worker, out var rates);
        return new WorkerStatus
        {
            Id = worker.Id,
            State = state,
            IsDrained = worker.IsDrained,
            Threads = beat.Threads,
            VectorBits = beat.VectorBits,
            TasksHeld = worker.Batches.Sum(batch => batch.Tasks.Count),
            TasksDone = worker.TasksDone,
            TasksPerSecond = Math.Round(rates?.Tasks.PerSecond(now) ?? 0, 3),
            PixelsPerSecond = Math.Round(rates?.Pixels.PerSecond(now) ?? 0),
            LastSeen = worker.LastSeen,
            Problem = worker.Problem,
        };
    }

    private sealed record Throughput(RecentRate Tasks, RecentRate Pixels)
    {
        public static Throughput Since(WorkerState _, DateTimeOffset start) => new(new(start), new(start));
    }
}
