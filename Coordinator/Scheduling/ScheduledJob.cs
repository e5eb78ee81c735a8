using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>A job in the scheduler: its progress, the tasks that have come back, and their troubles.</summary>
internal sealed class ScheduledJob(string id, JobPlan plan, JobProgress progress, IOutputFolder folder)
{
    public const int MostTasksInBatch = 128;

    /// <summary>Small tasks travel together until they reach about this size.</summary>
    private const long BatchPixels = 1 << 18;
    private const int MostSmallTasks = 32;

    /// <summary>Enough that the slow tasks, which all end last, do not pass for usual.</summary>
    private const int TasksAveraged = 32;

    private readonly Dictionary<TaskId, TaskTrouble> _troubles = [];
    private readonly Dictionary<(Stage Stage, bool IsFirstRound), (double Seconds, int Tasks)> _usual = [];

    public string Id { get; } = id;

    public JobPlan Plan { get; } = plan;

    public JobProgress Progress { get; } = progress;

    public IOutputFolder Folder { get; } = folder;

    public int Priority { get; set; } = plan.Settings.Priority;

    public bool IsRemoved { get; set; }

    /// <summary>Whether a task found a fault in the job itself, such as a damaged input.</summary>
    public bool IsAtFault { get; set; }

    public int BatchesOut { get; set; }

    public int JoinsOut { get; set; }

    /// <summary>The scheduler's count of batches when this job last had one.</summary>
    public long LastServed { get; set; }

    public ReturnedTasks Returned { get; } = new();

    /// <summary>Its batches that wait for a worker to race them.</summary>
    public List<Batch> Stragglers { get; } = [];

    /// <summary>Whether it has tasks that may suit one worker and not another.</summary>
    public bool HasTasksToRepeat => Returned.Count > 0 || Stragglers.Count > 0;

    public long TasksTotal { get; } = plan.Census.Total;

    /// <summary>Work that was lost and done again could otherwise count past the total.</summary>
    public long TasksDone => Progress.IsFinished ? TasksTotal : Math.Min(Progress.TasksDone, TasksTotal);

    public TaskTrouble? FindTrouble(JobTask task) => _troubles.Count == 0 ? null : _troubles.GetValueOrDefault(task.Id);

    public TaskTrouble TroubleOf(JobTask task) => FindTrouble(task) ?? (_troubles[task.Id] = new TaskTrouble());

    /// <summary>A worker that was taken for dead has come back, so no task killed it.</summary>
    public void Acquit(string workerId)
    {
        foreach (var trouble in _troubles.Values)
        {
            trouble.DiedOn.Remove(workerId);
        }
    }

    public void Complete(JobTask task, double seconds)
    {
        var (mean, tasks) = _usual.GetValueOrDefault(KindOf(task));
        tasks = Math.Min(tasks + 1, TasksAveraged);
        _usual[KindOf(task)] = (mean + (seconds - mean) / tasks, tasks);
        _troubles.Remove(task.Id);
        Progress.Complete(task);
    }

    /// <summary>How long such a task has taken lately, or null if none has finished.</summary>
    public double? UsualSeconds(JobTask task) =>
        _usual.TryGetValue(KindOf(task), out var usual) ? usual.Seconds : null;

    /// <summary>A task that has come back travels alone, so that any further trouble is clearly its own.</summary>
    public List<JobTask> TakeReturned(JobTask task)
    {
        Returned.Remove(task);
        return [task];
    }

    /// <param name="slots">The batches that the farm can hold, each of which should get some of what is left.</param>
    public List<JobTask> TakeFresh(int slots)
    {
        var mostSmall = Math.Min((TasksTotal - TasksDone) / (2 * slots), MostSmallTasks);
        var tasks = new List<JobTask>();
        var (pixels, seconds) = (0L, 0.0);
        while (tasks.Count < MostTasksInBatch && Progress.TakeTask(slots) is { } task)
        {
            tasks.Add(task);
            pixels += Progress.PixelsOf(task);
            var usual = UsualSeconds(task);
            seconds += usual ?? double.PositiveInfinity;
            var hasTime = seconds + usual <= BatchLength.For(usual * Progress.TasksAtHand(task.Pass) ?? 0, slots);
            if (!hasTime && (pixels >= BatchPixels || tasks.Count >= mostSmall))
            {
                break;
            }
        }

        return tasks;
    }

    /// <summary>A stage's first round starts or measures, which is other work than iterating or merging.</summary>
    private static (Stage, bool) KindOf(JobTask task) => (task.Pass.Pass.Stage, task.Pass.Pass.Round == 0);
}

/// <summary>What has gone wrong with one task so far.</summary>
internal sealed class TaskTrouble
{
    /// <summary>The worker of each attempt that failed.</summary>
    public List<string> FailedOn { get; } = [];

    /// <summary>The workers that fell silent while they held the task.</summary>
    public HashSet<string> DiedOn { get; } = [];

    public int InputsLost { get; set; }

    /// <summary>
    /// A task that may be killing workers runs with no other beside it, so that no other shares its blame.
    /// </summary>
    public bool MustRunAlone => DiedOn.Count >= 2;
}
