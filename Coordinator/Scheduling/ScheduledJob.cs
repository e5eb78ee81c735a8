using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>A job in the scheduler: its progress, the tasks that have come back, and their troubles.</summary>
internal sealed class ScheduledJob(string id, JobPlan plan, JobProgress progress, IOutputFolder folder)
{
    /// <summary>Small tasks travel together until they reach about this size.</summary>
    private const long BatchPixels = 1 << 18;
    private const int MostTasksInBatch = 32;

    /// <summary>A batch and its report cost the farm about 3 ms, so quick tasks travel together for this long.</summary>
    private const double BatchSeconds = 0.15;

    private readonly List<JobTask> _returned = [];
    private readonly Dictionary<TaskId, TaskTrouble> _troubles = [];
    private readonly Dictionary<Stage, double> _usualSeconds = [];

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
        var stage = task.Pass.Pass.Stage;
        _usualSeconds[stage] = _usualSeconds.TryGetValue(stage, out var usual) ? usual + (seconds - usual) / 4 : seconds;
        _troubles.Remove(task.Id);
        Progress.Complete(task);
    }

    /// <summary>How long such a task has taken lately, or null if none has finished.</summary>
    public double? UsualSeconds(JobTask task) =>
        _usualSeconds.TryGetValue(task.Pass.Pass.Stage, out var usual) ? usual : null;

    public void Return(JobTask task)
    {
        if (task.IsWanted && !_returned.Contains(task))
        {
            _returned.Add(task);
        }
    }

    /// <summary>The first task that has come back, can run, and passes the test. It stays until it is taken.</summary>
    public JobTask? FindReturned(Func<JobTask, bool> suits)
    {
        _returned.RemoveAll(task => !task.IsWanted);
        return _returned.Find(task => task.Pass.CanRun && suits(task));
    }

    /// <summary>A task that has come back travels alone, so that any further trouble is clearly its own.</summary>
    public List<JobTask> TakeReturned(JobTask task)
    {
        _returned.Remove(task);
        return [task];
    }

    /// <param name="slots">The batches that the farm can hold, each of which should get some of what is left.</param>
    public List<JobTask> TakeFresh(int slots)
    {
        var most = Math.Clamp((TasksTotal - TasksDone) / (2 * slots), 1, MostTasksInBatch);
        var tasks = new List<JobTask>();
        var pixels = 0L;
        while (tasks.Count < most && (pixels < BatchPixels || HasTimeForMore(tasks, slots))
            && Progress.TakeTask(slots) is { } task)
        {
            tasks.Add(task);
            pixels += task.Pass.Pass.Stage.TaskPixels;
        }

        return tasks;
    }

    /// <summary>Batches shrink towards a pass's end, so that the workers reach it together.</summary>
    private bool HasTimeForMore(List<JobTask> tasks, int slots) =>
        !Progress.IsPacedByFiles
        && tasks[^1] is var last
        && UsualSeconds(last) * (tasks.Count + 1) <= BatchSeconds
        && last.Pass.Parts - last.Pass.Cursor > (long)tasks.Count * (slots - 1);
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
