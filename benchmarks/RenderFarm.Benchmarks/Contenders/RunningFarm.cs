using System.Diagnostics;
using System.Net.Http.Json;
using RenderFarm.Contracts;

namespace RenderFarm.Benchmarks.Contenders;

/// <summary>A coordinator and one-thread workers, as processes on a real broker, with a new store and state.</summary>
internal sealed class RunningFarm : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly DirectoryInfo _folder;
    private readonly List<Process> _processes = [];
    private readonly HttpClient _http = new();
    private readonly string _program;
    private readonly string _broker;

    public RunningFarm(Bench bench)
    {
        _program = bench.RenderFarmPath ?? throw new InvalidOperationException("this row needs --renderfarm.");
        _broker = bench.Broker ?? throw new InvalidOperationException("this row needs --broker.");
        _folder = Directory.CreateTempSubdirectory("renderfarm-benchmarks-");
        var listening = Start("coordinator --state state --urls http://127.0.0.1:0").StandardOutput.ReadLine();
        _http.BaseAddress = new Uri(listening?.Split(' ')[^1] ?? throw new InvalidOperationException("the coordinator failed."));
    }

    public Uri? Address => _http.BaseAddress;

    public long CoordinatorPeakBytes => PeakOf(_processes[0]);

    public long WorkerPeakBytes => _processes.Skip(1).Max(PeakOf);

    public void AddWorker()
    {
        var id = Start("worker --threads 1").StandardOutput.ReadLine()?.Split(' ')[^1];
        Await<WorkerStatus[]>("api/workers", workers => workers.Any(worker => worker.Id == id && worker.State == "ready"));
    }

    public async Task<JobStatus> SubmitAsync(string job)
    {
        using var content = new StringContent(job);
        using var response = await _http.PostAsync("api/jobs", content);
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
        foreach (var process in _processes)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        _http.Dispose();
        _folder.Delete(recursive: true);
    }

    private static long PeakOf(Process process)
    {
        process.Refresh();
        return process.PeakWorkingSet64;
    }

    private Process Start(string arguments)
    {
        var start = new ProcessStartInfo(_program, $"{arguments} --store store")
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["RENDERFARM_BROKER"] = _broker, ["RENDERFARM_TOKEN"] = "" },
        };
        _processes.Add(Process.Start(start) ?? throw new InvalidOperationException("renderfarm did not start."));
        _processes[^1].BeginErrorReadLine();
        return _processes[^1];
    }

    private T Await<T>(string path, Func<T, bool> isReached)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience; Thread.Sleep(200))
        {
            if (_processes.Exists(process => process.HasExited))
            {
                throw new InvalidOperationException("a process of the farm has ended.");
            }

            if (_http.GetFromJsonAsync<T>(path).GetAwaiter().GetResult() is { } answer && isReached(answer))
            {
                return answer;
            }
        }

        throw new InvalidOperationException($"the farm is stuck, at {path}. Is the broker up?");
    }
}
