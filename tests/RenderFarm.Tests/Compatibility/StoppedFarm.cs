using System.Text;
using System.Threading.Channels;
using Microsoft.Extensions.Logging.Abstractions;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Worker;

namespace RenderFarm.Tests.Compatibility;

/// <summary>
/// Leaves what a coordinator leaves when it stops in the middle of a job, with its broker out of reach: the first frame's
/// files are whole, the second is simulated but not encoded, the rest are to do, and another job waits for it.
/// </summary>
internal sealed class StoppedFarm : IWorkerLink
{
    public const string Unfinished = "unfinished";
    public const string Waiting = "waiting";

    private const string WorkerId = "fixture";

    private readonly Channel<RunBatch> _batches = Channel.CreateUnbounded<RunBatch>();

    public static async Task Make(string folder, string job, string upload)
    {
        using var store = new FolderStore(Path.Combine(folder, "store"));
        var options = new FarmOptions
        {
            StateFolder = Path.Combine(folder, "state"),
            HasBroker = true,
            Scheduling = new SchedulerOptions { WorkerTimeout = TimeSpan.FromDays(1) },
        };
        using var farm = new Coordinator.Jobs.Farm(options, store, TimeProvider.System, NullLogger.Instance);
        StoreMark.Write(store, farm.Id);
        var uploads = Directory.CreateDirectory(Path.Combine(store.Root, JobIntake.UploadFolder(Unfinished)));
        File.Copy(Path.Combine(folder, upload), Path.Combine(uploads.FullName, upload));

        var link = new StoppedFarm();
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        var running = farm.Loop.RunAsync(link, stop.Token);
        var submission = new Submission("queue", "order-1", new ReplyRoute("replies", "order-1"));
        await farm.SubmitAsync(Unfinished, Encoding.UTF8.GetBytes(job), submission, [upload]);
        var waiting = TestJob.Text("""{ "op": "constant" }""", $"{TestJob.Size(8, 8)}, \"after\": [\"{Unfinished}\"]");
        await farm.SubmitAsync(Waiting, Encoding.UTF8.GetBytes(waiting), new Submission("http", "order-2"), []);

        await link.Work(farm, stop.Token);
        await CommandLine.Until(
            () => farm.Read(sql => Outbox.Oldest(sql, 100)).Exists(owed => owed.Kind == nameof(FrameCompleted)),
            "the first frame is whole");
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task Send(string workerId, RunBatch batch) => _batches.Writer.WriteAsync(batch).AsTask();

    public Task Send(string workerId, DropBatches drop) => Task.CompletedTask;

    private static HashSet<TaskId> TasksToDo(JobPlan plan)
    {
        var passes = new HashSet<Pass>();
        var pending = new Stack<Pass>(plan.SegmentsAt(0).Select(segment => segment.Pass)
            .Concat(plan.SegmentsAt(1).SelectMany(segment => segment.Pass.Needs())));
        while (pending.TryPop(out var pass))
        {
            (passes.Add(pass) ? pass.Needs() : []).ToList().ForEach(pending.Push);
        }

        return [.. passes.SelectMany(pass => Enumerable.Range(0, (int)pass.Parts).Select(part => pass.Task(part)))];
    }

    /// <summary>Acts as a worker with room for every batch, which sits on those that hold nothing to do.</summary>
    private async Task Work(Coordinator.Jobs.Farm farm, CancellationToken deadline)
    {
        var heartbeat = new WorkerHeartbeat(WorkerId, 1, ContentKey.EngineVersion, 1024, 0, WorkerCondition.Ready, []);
        await farm.Loop.Post(scheduler => scheduler.Heard(heartbeat));
        await _batches.Reader.WaitToReadAsync(deadline);
        var toDo = TasksToDo(await farm.Loop.Ask(scheduler => scheduler.Jobs[0].Plan));
        var runner = new TaskRunner(farm.Store, new WorkerOptions { Id = WorkerId });
        while (toDo.Count > 0)
        {
            var batch = await _batches.Reader.ReadAsync(deadline);
            if (batch.Tasks.Any(toDo.Contains))
            {
                var results = Array.ConvertAll(batch.Tasks, task => toDo.Remove(task)
                    ? runner.Run(batch.JobKey, task, deadline)
                    : new TaskResult(task, TaskOutcome.NotRun));
                Assert.All(results, result => Assert.Null(result.Error));
                await farm.Loop.Post(scheduler => scheduler.Reported(new BatchReport(batch.BatchId, WorkerId, results)));
            }
        }
    }
}
