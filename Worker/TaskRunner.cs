using System.Diagnostics;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Worker;

/// <summary>Runs one task and says how it ended. It never throws, and any number of threads may call it.</summary>
internal sealed class TaskRunner(IBlobStore store, WorkerOptions options)
{
    /// <summary>As many as take turns on a farm, with its previews. With fewer, every turn would compile its job again.</summary>
    private const int JobsKept = 160;

    private readonly Lock _lock = new();
    private readonly RecentItems<JobGraph> _graphs = new(JobsKept, _ => { });
    private readonly StoredTaskBlobs _blobs = new(store, options.CacheBytes);
    private readonly MemoryBudget _memory = new(options.Memory);
    private readonly IInputFiles? _inputs = options.Inputs ?? (store is IFarmStore farm ? new StoreInputFiles(farm) : null);

    public TaskResult Run(string jobKey, TaskId task, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var path = "$";
        try
        {
            cancellation.ThrowIfCancellationRequested();
            var stage = GraphOf(jobKey).FindStage(task.Stage)
                ?? throw new InvalidOperationException("This worker plans the job otherwise than the coordinator does.");
            path = stage.Origin.Path;
            TaskJournal.Describe(stage);
            var blobs = new CountedBlobs(_blobs);
            Run(new StageTask(new Pass(stage, task.Frame, task.Round), task.Part, blobs, cancellation));
            var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            return new TaskResult(task, TaskOutcome.Done, seconds) { Bytes = blobs.BytesWritten };
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            // The blobs of a task that is no longer wanted may be freed under it.
            return new TaskResult(task, TaskOutcome.NotRun);
        }
        catch (InputLostException lost)
        {
            return new TaskResult(task, TaskOutcome.InputLost, Missing: lost.Writer);
        }
        catch (BadJobException fault)
        {
            return new TaskResult(task, TaskOutcome.JobAtFault, Error: fault.Errors[0]);
        }
        catch (Exception fault)
        {
            var outcome = fault is StoreFailedException or InputStoreException
                ? TaskOutcome.StoreFailed
                : TaskOutcome.Failed;
            return new TaskResult(task, outcome, Error: new JobError(path, fault.Message))
            {
                IsStoreFull = fault is StoreFailedException && DiskFaults.IsFull(fault),
            };
        }
    }

    /// <summary>Gives back what only a busy worker needs.</summary>
    public void Rest()
    {
        _blobs.ClearCache();
        lock (_lock)
        {
            _graphs.Clear();
        }
    }

    private void Run(StageTask task)
    {
        var bytes = task.Pass.Stage.TaskMemory;
        _memory.Take(bytes, task.Cancellation);
        try
        {
            task.Pass.Stage.Run(task);
        }
        finally
        {
            _memory.Return(bytes);
        }
    }

    private JobGraph GraphOf(string jobKey)
    {
        lock (_lock)
        {
            if (_graphs.Find(jobKey) is { } known)
            {
                return known;
            }

            // The coordinator writes it again when it hears of this.
            using var document = _blobs.Read(jobKey)
                ?? throw new StoreFailedException(new IOException($"{jobKey} is missing or damaged"));
            var graph = StoredJob.Open(document.Bytes, options.Jobs, _inputs);
            _graphs.Add(jobKey, graph, 1);
            return graph;
        }
    }
}
