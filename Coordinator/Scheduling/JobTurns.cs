namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// The order in which jobs are offered a worker, for one round of dispatching. Among equal priorities, the job with the
/// least in flight goes next, so each gets an equal share of time.
/// </summary>
internal sealed class JobTurns(IEnumerable<ScheduledJob> jobs)
{
    private readonly PriorityQueue<ScheduledJob, Turn> _turns = new(jobs.Select((job, age) => (job, Turn.Of(job, age))));
    private readonly List<(ScheduledJob, Turn)> _offered = [];

    public bool IsEmpty => _turns.Count == 0;

    /// <summary>Makes an offer to each job in turn until one takes it. A job with nothing for anyone drops out.</summary>
    public bool Offer(Func<ScheduledJob, bool> takes)
    {
        var isTaken = false;
        while (!isTaken && _turns.TryDequeue(out var job, out var turn))
        {
            isTaken = takes(job);
            if (isTaken || job.HasTasksToRepeat)
            {
                _offered.Add((job, Turn.Of(job, turn.Age)));
            }
        }

        _turns.EnqueueRange(_offered);
        _offered.Clear();
        return isTaken;
    }

    private readonly record struct Turn(int Priority, int BatchesOut, long LastServed, int Age) : IComparable<Turn>
    {
        public static Turn Of(ScheduledJob job, int age) => new(job.Priority, job.BatchesOut, job.LastServed, age);

        public int CompareTo(Turn other) => (other.Priority, BatchesOut, LastServed, Age)
            .CompareTo((Priority, other.BatchesOut, other.LastServed, other.Age));
    }
}
