using System.Net.Http.Json;
using RabbitMQ.Client;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>A test with a farm of separate processes on the real broker. Their logs are shown if it fails.</summary>
public abstract class FarmTest : IAsyncLifetime
{
    private protected const string RejectedQueue = "renderfarm-rejected";

    private readonly List<(string Name, Service Process)> _started = [];

    private protected FarmTest(Broker broker)
    {
        Broker = broker;
        Client = new QueueClient(broker);
        Store = FarmStores.Open(Folder["store"]);
        Http.BaseAddress = new Uri($"http://127.0.0.1:{Loopback.FreePort()}");
        Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        Variables = new()
        {
            ["RENDERFARM_BROKER"] = broker.Url,
            ["RENDERFARM_STORE"] = Folder["store"],
            ["RENDERFARM_FARM"] = Http.BaseAddress.ToString(),
            ["RENDERFARM_TOKEN"] = Token,
            ["RENDERFARM_CACHE"] = "0",
            ["AWS_EC2_METADATA_DISABLED"] = "true",
            ["no_proxy"] = "127.0.0.1",
        };
    }

    private protected Broker Broker { get; }

    private protected QueueClient Client { get; }

    private protected TempFolder Folder { get; } = new();

    private protected IFarmStore Store { get; set; }

    private protected HttpClient Http { get; } = new();

    private protected string Token { get; } = $"token{Guid.NewGuid():N}";

    /// <summary>The environment of every process that the test starts.</summary>
    private protected Dictionary<string, string> Variables { get; }

    private protected string Logs => string.Concat(_started.Select(started => $"--- {started.Name}\n{started.Process.Log}"));

    public async ValueTask InitializeAsync()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The tests send Unix signals.");
        await Broker.Start();
        foreach (var queue in new[] { SubmitJob.QueueName, RejectedQueue, Queues.Reports, QueueClient.Replies })
        {
            await (await Client.Channel()).QueueDeleteAsync(queue);
        }
    }

    public async ValueTask DisposeAsync()
    {
        _started.ForEach(started => started.Process.Dispose());
        TestContext.Current.TestOutputHelper?.WriteLine(Logs);
        await Client.DisposeAsync();
        Http.Dispose();
        Store.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);

        // Whatever a test has put the farm through.
        Assert.DoesNotContain(Broker.Password, Logs);
        Assert.DoesNotContain(Token, Logs);
        Assert.DoesNotContain("   at ", Logs);
    }

    private protected Service Start(params string[] arguments)
    {
        var start = CommandLine.StartInfo(arguments).With(Variables);
        start.WorkingDirectory = Folder.Path;
        _started.Add((arguments[0], new Service(start)));
        return _started[^1].Process;
    }

    /// <summary>Each start finds the state that the last one left.</summary>
    private protected Service StartCoordinator(params string[] options) =>
        Start(["coordinator", "--state", "state", "--urls", Variables["RENDERFARM_FARM"].TrimEnd('/'), .. options]);

    private protected Service StartWorker(params string[] options) => Start(["worker", "--threads", "1", .. options]);

    /// <summary>Starts a coordinator and a worker, and waits until the one can use the other.</summary>
    private protected async Task<(Service Coordinator, Service Worker)> StartFarm(params string[] coordinatorOptions)
    {
        var (coordinator, worker) = (StartCoordinator(coordinatorOptions), StartWorker());
        await coordinator.UntilLogged("Taking jobs");
        await coordinator.UntilLogged("Listening");
        await UntilWorker(worker, status => status.State == "ready");
        return (coordinator, worker);
    }

    private protected async Task<T> Get<T>(string path) => Assert.IsType<T>(await Http.GetFromJsonAsync<T>(path));

    private protected Task<JobStatus> Status(string? jobId) => Get<JobStatus>($"api/jobs/{jobId}");

    private protected async Task<WorkerStatus?> Status(Service worker) =>
        Array.Find(await Get<WorkerStatus[]>("api/workers"), status => status.Id.Contains($"-{worker.Id}-"));

    private protected Task UntilWorker(Service worker, Func<WorkerStatus, bool> condition) =>
        Waiting.Until(async () => await Status(worker) is { } status && condition(status), "the worker's state changes");

    private protected Task UntilJob(string? jobId, Func<JobStatus, bool> condition) =>
        Waiting.Until(async () => condition(await Status(jobId)), "the job gets further");

    /// <summary>
    /// Submits a job and lets the only worker run in short bursts, until the job has come so far. The worker is left
    /// frozen with tasks in hand, so that what the test does next happens mid-job however slow the machine is.
    /// </summary>
    /// <returns>The submission's id.</returns>
    private protected async Task<string> RunPartly(string job, Service worker, Func<JobStatus, bool> isFarEnough)
    {
        worker.Signal("STOP");
        var submission = await Client.Submit(job);
        var jobId = (await Client.Answer(submission)).JobId;
        await Waiting.Until(
            async () =>
            {
                var burst = $"kill -CONT {worker.Id}; sleep 0.03; kill -STOP {worker.Id}";
                (await Programs.StartInfo("sh", "-c", burst).Start().Finish()).Succeeded();
                var status = await Status(jobId);
                Assert.False(status.HasEnded, "The job ended before the test could interrupt it.");
                return isFarEnough(status) && (await Status(worker))?.TasksHeld > 0;
            },
            "the job is under way");
        return submission;
    }

    /// <summary>Asserts that the submitter hears of completion, and that the files are those of a local render.</summary>
    private protected async Task<Reply> AssertCompleted(string submission, string job)
    {
        var reply = await Client.Ending(submission);
        Assert.Empty(reply.Errors);
        Assert.Equal("completed", reply.Event);
        Assert.Equal((await Client.Answer(submission)).JobId, reply.JobId);
        Assert.Equal(await SampleJobs.RenderedLocally(job), reply.Outputs.ToDictionary(file => file.Path, file => file.Sha256));
        Assert.All(reply.Outputs, file => Assert.Equal(file.Sha256, SampleJobs.Sha256(Store.OpenFile(file.Key))));
        return reply;
    }

    private protected Task UntilNoBlobIsLeft() =>
        Waiting.Until(() => Task.FromResult(!Store.List(BlobKeys.Work).Any()), "every blob is freed");

    /// <summary>With a file where the folder of outputs belongs, a job runs all its tasks and cannot complete.</summary>
    private protected async Task<string> RunAllButAssembly(string job)
    {
        await File.WriteAllTextAsync(Folder["store/outputs"], "");
        var submission = await Client.Submit(job);
        await UntilJob((await Client.Answer(submission)).JobId, status => status.TasksDone == status.TasksTotal);
        return submission;
    }

    private protected void AllowAssembly() => File.Delete(Folder["store/outputs"]);
}
