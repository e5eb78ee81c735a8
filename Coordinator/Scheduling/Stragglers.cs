namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// Finds the batches that are far slower than their like, for other workers to race. That is also how a death is made
/// good long before the worker's timeout.
/// </summary>
internal sealed class Stragglers
{
    private const double TimesExpected = 2;

    /// <summary>A race on an idle thread costs little, so it starts sooner.</summary>
    private const double TimesExpectedWhenIdle = 1.5;

    /// <summary>One thread in so many may race while fresh tasks wait, since a late piece holds up its file.</summary>
    private const int ThreadsForOneRace = 10;

    /// <summary>No batch is late before the farm could have done this many seconds of work.</summary>
    private const double PatienceInWork = 10;

    private const double LeastPatience = 0.1;
    private const double MostPatience = 2;

    private const double LeastDelay = 0.001;
    private const double DelayStep = 1.1;

    /// <summary>About the median of the seconds that batches spend on their way. Racing would only add to a jam.</summary>
    private double _delay = LeastDelay;

    public void Reported(Batch batch, BatchReport report, DateTimeOffset now)
    {
        var delay = (now - batch.Sent).TotalSeconds - batch.WaitSeconds - report.Results.Sum(result => result.Seconds);
        _delay = Math.Max(LeastDelay, delay > _delay ? _delay * DelayStep : _delay / DelayStep);
    }

    /// <summary>As many of the oldest stragglers as there is room to race.</summary>
    public IEnumerable<Batch> Find(IReadOnlyCollection<Batch> batches, List<WorkerState> available, DateTimeOffset now)
    {
        var threads = available.Sum(worker => worker.Threads);
        var idle = available.Sum(worker => worker.HasRoom(now) ? Math.Max(0, worker.Threads - worker.Batches.Count) : 0);
        var racing = batches.Count(batch => batch.Twin is not null) / 2;
        var patience = Math.Clamp(PatienceInWork / threads, LeastPatience, MostPatience);
        var times = idle > 0 ? TimesExpectedWhenIdle : TimesExpected;

        // A task of unknown length is never late.
        bool IsLate(Batch batch) => (now - batch.Sent).TotalSeconds is var age
            && age >= patience
            && age > times * (_delay + batch.WaitSeconds + batch.UsualSeconds);
        return batches.Where(batch => IsLate(batch) && CanRace(batch))
            .OrderBy(batch => batch.Sent)
            .Take(Math.Max(idle, threads / ThreadsForOneRace - racing));
    }

    /// <summary>A task with troubles is not copied, lest it take a second worker down.</summary>
    public static bool CanRace(Batch batch) =>
        batch is { IsOut: true, Twin: null }
        && batch.Tasks.TrueForAll(task => batch.Job.FindTrouble(task) is null && (task.Pass.CanRun || !task.IsWanted))
        && batch.Tasks.Exists(task => task.IsWanted);
}
