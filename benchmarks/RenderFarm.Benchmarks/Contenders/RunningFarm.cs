using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Json;
using RenderFarm.Contracts;

namespace RenderFarm.Benchmarks.Contenders;

/// <summary>A coordinator and one-thread workers, as processes on a real broker, with a new store and state.</summary>
internal sealed class RunningFarm : IDisposable
{
    private readonly DirectoryInfo _folder;
    private readonly List<FarmProcess> _workers = [];
    private readonly ConcurrentQueue<string> _log = new();
    private readonly HttpClient _http = new();
    private readonly string _program;
    private readonly string _broker;
    private readonly string _options;

    /// <param name="cache">By default none, so that a job which a row repeats is computed again.</param>
    /// <param name="options">Further options for the coordinator.</param>
    /// <param name="broker">In place of the bench's.</param>
    public RunningFarm(Bench bench, string cache = "0", string options = "", string? broker = null)
    {
        _program = bench.RenderFarmPath ?? throw new InvalidOperationException("this row needs --renderfarm.");
        _broker = broker ?? bench.Broker ?? throw new InvalidOperationException("this row needs --broker.");
        _folder = Directory.CreateTempSubdirectory("renderfarm-benchmarks-");
        _options = $"--cache {cache} {options}";
        Coordinator = StartCoordinator();
    }

    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(5);

    public TimeSpan PollInterval { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>Further options for each worker.</summary>
    public string WorkerOptions { get; init; } = "";

    public FarmProcess Coordinator { get; private set; }

    public IReadOnlyList<FarmProcess> Workers => _workers;

    /// <summary>Null while the coordinator is being replaced.</summary>
    public Uri? Address { get; private set; }

    /// <summary>What all its processes have logged.</summary>
    public IEnumerable<string> Log => _log;

    public long CoordinatorPeakBytes => Coordinator.PeakBytes;

    public long WorkerPeakBytes => _workers.Max(worker => worker.PeakBytes);

    /// <summary>A place in the farm's folder, which holds "store" and "state".</summary>
    public string PathOf(string relative) => Path.Combine(_folder.FullName, relative);

    public void Note(string line) => _log.Enqueue(line);

    public void AddWorker()
    {
        _workers.Add(StartWorker());
        Await<WorkerStatus[]>(
            "api/workers", workers => workers.Any(worker => worker.Id == _workers[^1].Name && worker.State == "ready"));
    }

    /// <summary>Kills a worker and starts another.</summary>
    public void ReplaceWorker(int index)
    {
        _workers[index].Dispose();
        _workers[index] = StartWorker();
    }

    /// <summary>Kills the coordinator and starts another on its state.</summary>
    public void ReplaceCoordinator()
    {
        Address = null;
        Coordinator.Dispose();
        Coordinator = StartCoordinator();
    }

    public void CheckAlive()
    {
        if (Coordinator.HasExited || _workers.Exists(worker => worker.HasExited))
        {
            throw new InvalidOperationException(
                $"a process of the farm has ended.\n{string.Join('\n', _log.TakeLast(20))}");
        }
    }

    public async Task<JobStatus> SubmitAsync(string job)
    {
        using var content = new StringContent(job);
        using var response = await _http.PostAsync(UrlOf("api/jobs"), content);
        return (response.IsSuccessStatusCode ? await response.Content.ReadFromJsonAsync<JobStatus>() : null)
            ?? throw new InvalidOperationException(await response.Content.ReadAsStringAsync());
    }

    /// <summary>Submits a job, and waits until it has completed or has done so many tasks.</summary>
    public JobStatus Run(string job, long mostTasks = long.MaxValue)
    {
        var id = SubmitAsync(job).GetAwaiter().GetResult().Id;
        var status = Await<JobStatus>($"api/jobs/{id}", status => status.HasEnded || status.TasksDone >= mostTasks);
        return status.Errors is [var error, ..] ? throw new InvalidOperationException(error.ToString()) : status;
    }

    public void Dispose()
    {
        Coordinator.Dispose();
        _workers.ForEach(worker => worker.Dispose());
        _http.Dispose();
        _folder.Delete(recursive: true);
    }

    private Uri UrlOf(string path) => new(new Uri(Coordinator.Name), path);

    private FarmProcess StartCoordinator()
    {
        var coordinator = Start($"coordinator --state state --urls http://127.0.0.1:0 {_options}");
        Address = new Uri(coordinator.Name);
        return coordinator;
    }

    private FarmProcess StartWorker() => Start($"worker --threads 1 --health http://127.0.0.1:0 {WorkerOptions}");

    private FarmProcess Start(string arguments) => new(
        new ProcessStartInfo(_program, $"{arguments} --store store")
        {
            WorkingDirectory = _folder.FullName,
            Environment = { ["RENDERFARM_BROKER"] = _broker, ["RENDERFARM_TOKEN"] = "" },
        },
        Note);

    private T Await<T>(string path, Func<T, bool> isReached)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience; Thread.Sleep(PollInterval))
        {
            CheckAlive();
            if (_http.GetFromJsonAsync<T>(UrlOf(path)).GetAwaiter().GetResult() is { } answer && isReached(answer))
            {
                return answer;
            }
        }

        throw new InvalidOperationException($"the farm is stuck, at {path}. Is the broker up?");
    }
}
