using System.Text;
using System.Threading.Channels;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;
using RenderFarm.Worker;

namespace RenderFarm.Tests.Farm;

public sealed class IdleWorkerTests
{
    [Fact]
    public async Task A_worker_forgets_its_jobs_each_time_that_it_falls_idle()
    {
        using var store = new MemoryStore(long.MaxValue);
        var options = new WorkerOptions { Id = "idle", Threads = 1, HeartbeatInterval = TimeSpan.FromMilliseconds(20) };
        using var worker = new RenderWorker(store, options);
        using var stopping = new CancellationTokenSource();
        var coordinator = new Listener();
        var running = worker.RunAsync(coordinator, stopping.Token);
        var document = JobText.Parse(Encoding.UTF8.GetBytes(TestCoordinator.Small), Limits.Default, []);
        var graph = JobGraph.Build(document, JobEnvironment.Standard, []);
        using var stored = Blob.Copy<byte>(StoredJob.Pack(document, graph));
        async Task<TaskOutcome> Run()
        {
            worker.Accept(new RunBatch(Guid.NewGuid(), "1", "job", [graph.Stages[0].ResultFor(0).Task(0)]));
            return (await coordinator.Reports.Reader.ReadAsync()).Results[0].Outcome;
        }

        // The later tasks are too quick for any heartbeat to see the worker busy.
        for (var spell = 0; spell < 3; spell++)
        {
            store.Write("job", stored);
            Assert.Equal(TaskOutcome.Done, await Run());
            store.Delete("job");

            var rested = coordinator.IdleBeats + 15;
            await CommandLine.Until(() => coordinator.IdleBeats >= rested, "the worker has been idle");

            // Only a worker that has dropped the graph misses the document.
            Assert.Equal(TaskOutcome.StoreFailed, await Run());
        }

        await stopping.CancelAsync();
        await running;
    }

    private sealed class Listener : ICoordinatorLink
    {
        public Channel<BatchReport> Reports { get; } = Channel.CreateUnbounded<BatchReport>();

        public int IdleBeats { get; private set; }

        public Task Send(BatchReport report) => Reports.Writer.WriteAsync(report).AsTask();

        public Task Send(WorkerHeartbeat heartbeat) => Task.FromResult(IdleBeats += heartbeat.Batches.Length == 0 ? 1 : 0);
    }
}
