namespace RenderFarm.Coordinator.Scheduling;

/// <summary>What the scheduler knows of one worker.</summary>
internal sealed class WorkerState(WorkerHeartbeat first)
{
    /// <summary>How many times as long as usual its tasks have taken lately.</summary>
    private double _pace = 1;

    public string Id { get; } = first.WorkerId;

    public WorkerHeartbeat Heartbeat { get; set; } = first;

    public DateTimeOffset LastSeen { get; set; }

    public bool IsLost { get; set; }

    public List<Batch> Batches { get; } = [];

    public long TasksDone { get; set; }

    /// <summary>Tasks that failed here and then finished elsewhere, since it was last set aside.</summary>
    public int Blame { get; set; }

    public DateTimeOffset SetAsideUntil { get; set; }

    /// <summary>Whether an operator has said that it is to finish what it holds, and take no more.</summary>
    public bool IsDrained { get; set; }

    /// <summary>A short rest after the store failed, so that a full disk is not hammered.</summary>
    public DateTimeOffset RestsUntil { get; set; }

    /// <summary>A batch of its is being raced, and it has not been heard from since. It may be dead.</summary>
    public bool IsOverdue { get; set; }

    public int Threads => Math.Max(1, Heartbeat.Threads);

    /// <summary>One batch waits behind each that runs, so that no thread idles while messages travel.</summary>
    public int Slots => 2 * Threads;

    public double Load => (double)Batches.Count / Threads;

    /// <summary>Where a round has fewer tasks than the farm has threads, one on such a worker holds up the rest.</summary>
    public bool IsSlow => _pace > 1.5;

    public bool HasSameEngine => Heartbeat.EngineVersion == ContentKey.EngineVersion;

    public string? Problem => HasSameEngine
        ? Heartbeat.Problem
        : $"it has engine version {Heartbeat.EngineVersion}, and the coordinator has {ContentKey.EngineVersion}";

    /// <summary>Whether it takes tasks, now or after a short rest.</summary>
    public bool IsAvailable(DateTimeOffset now) =>
        !IsLost && !IsDrained && HasSameEngine && Heartbeat.Condition == WorkerCondition.Ready && SetAsideUntil <= now;

    /// <summary>Takes in a finished task's time. No single task makes a worker slow.</summary>
    public void Timed(double seconds, double? usual) =>
        _pace += usual > 0 ? (Math.Clamp(seconds / usual.Value, 0, 3) - _pace) / 8 : 0;

    public bool HasRoom(DateTimeOffset now) =>
        Batches.Count < Slots && !IsOverdue && RestsUntil <= now && Batches is not [{ RunsAlone: true }];
}

/// <summary>Tasks that have been sent to a worker and not yet reported.</summary>
internal sealed class Batch(ScheduledJob job, WorkerState worker, List<JobTask> tasks, DateTimeOffset sent)
{
    public Guid Id { get; } = Guid.NewGuid();

    public ScheduledJob Job { get; } = job;

    public WorkerState Worker { get; } = worker;

    public List<JobTask> Tasks { get; } = tasks;

    public DateTimeOffset Sent { get; } = sent;

    /// <summary>When it was sent, or last listed in a heartbeat.</summary>
    public DateTimeOffset Confirmed { get; set; } = sent;

    /// <summary>Tells a report of a lost input that has been rebuilt since from one of a new loss.</summary>
    public long Epoch { get; } = job.Progress.Passes.Epoch;

    /// <summary>How long its tasks should take, or null where that is not known yet.</summary>
    public double? UsualSeconds => Tasks.Aggregate((double?)0, (sum, task) => sum + Job.UsualSeconds(task));

    /// <summary>Where every thread was taken, it waits for one of the batches before it.</summary>
    public double WaitSeconds { get; } =
        worker.Batches.Count < worker.Threads ? 0 : worker.Batches[^worker.Threads].UsualSeconds ?? 0;

    /// <summary>False once it has been reported or recalled.</summary>
    public bool IsOut { get; set; } = true;

    public bool RunsAlone { get; init; }

    /// <summary>The same unfinished tasks on another worker, because one of the two was slow.</summary>
    public Batch? Twin { get; set; }
}
