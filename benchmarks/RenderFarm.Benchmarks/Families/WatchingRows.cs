using System.Text;
using Microsoft.Playwright;
using RenderFarm.Algorithms.Images;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Contracts;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;
using RenderFarm.Tests.Fixtures;
using RenderFarm.Worker;

namespace RenderFarm.Benchmarks.Families;

/// <summary>The dashboard's pages in a real browser, from asking for an address until its content is painted.</summary>
internal static class WatchingRows
{
    private const int ListedJobs = 10_000;
    private const int JobsOnPage = 25;
    private const int Loads = 15;
    private const double MostSeconds = 0.2;
    private const double MostSlowdown = 1.25;
    private const double MostThumbnailCost = 1.05;

    /// <summary>Notes, by the page's own clock, the end of the first frame that shows a list's row or a job's map.</summary>
    private const string Stopwatch = """
        window.painted = new Promise((resolve) => new MutationObserver((_, observer) => {
          if (document.querySelector(".jobs tbody tr, .map path")) {
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
          }
        }).observe(document, { childList: true, subtree: true }));
        """;

    public static Row[] All { get; } =
    [
        new("dashboard/list", "Loading the list of jobs in Chromium, with 10,000 jobs", bench =>
        {
            using var farm = new RunningFarm(bench);
            FillWithJobs(farm);
            using var http = new HttpClient { BaseAddress = farm.Address };
            var answers = bench.Compare(Asking(http, "api/jobs"), Asking(http, "api/jobs?search=oldest"), Loads);
            var (list, search) = TimeLoads(farm, "/", "/?search=oldest");
            return [Within("first page", list, answers.Ours), Within("a search through all", search, answers.Peer)];
        }),
        new("dashboard/million", "Loading the page of a running job of a million tasks in Chromium", bench =>
        {
            using var farm = new RunningFarm(bench);
            farm.AddWorker();
            var small = farm.Run(Job(64, """ "tile": 8 """));
            var huge = farm.Run(Job(8192, """ "tile": 8 """), mostTasks: 30_000);
            var (ours, peer) = TimeLoads(farm, $"/jobs/{huge.Id}", $"/jobs/{small.Id}");
            return
            [
                Finding.AtMost(
                    MostSlowdown, $"at most {MostSlowdown}× a small job's", $"{ours}",
                    $"a job of {small.TasksTotal} tasks: {peer}", ours.Seconds / peer.Seconds),
            ];
        }),
        new("dashboard/thumbnail", "The tasks of Worley, 2048², as PNG, with a thumbnail", bench =>
        {
            using var store = new MemoryStore(long.MaxValue);
            var (with, without, _) = bench.Compare(Tasks(store, hasThumbnail: true), Tasks(store, hasThumbnail: false), 101);
            return
            [
                Finding.AtMost(
                    MostThumbnailCost, $"at most {MostThumbnailCost}× those without", $"{with}", $"{without}",
                    with.Seconds / without?.Seconds),
            ];
        }),
    ];

    private static string Job(int size, string member) => $$"""
        { "width": {{size}}, "height": {{size}}, {{member}}, "steps": [{ "op": "worley" }], "outputs": [{ "path": "out.tif" }] }
        """;

    private static Finding Within(string what, Sample load, Sample? answer) => new(
        $"{what} within {1000 * MostSeconds} ms", $"{load}; the API alone {answer}", "", null, load.Seconds <= MostSeconds);

    private static Contender Asking(HttpClient http, string route) =>
        Contender.InProcess(route, () => http.GetByteArrayAsync(route).GetAwaiter().GetResult());

    /// <summary>Runs a job of one stage on this thread, as a worker does.</summary>
    private static Contender Tasks(MemoryStore store, bool hasThumbnail)
    {
        var text = Encoding.UTF8.GetBytes(Job(Kernel.Side, """ "seed": 1 """).Replace(".tif", ".png"));
        var document = JobText.Parse(text, Limits.Default, []);
        var graph = JobGraph.Build(document, JobEnvironment.Standard, []);
        var key = BlobKeys.Job($"{hasThumbnail}");
        using var stored = Blob.Copy<byte>(StoredJob.Pack(document, graph, hasThumbnail));
        store.Write(key, stored);
        var (pass, runner) = (graph.Stages.Single().ResultFor(0), new TaskRunner(store, new WorkerOptions { Id = key }));
        return Contender.InProcess(key, () =>
        {
            for (var part = 0; part < pass.Parts; part++)
            {
                if (runner.Run(key, pass.Task(part), CancellationToken.None) is { Outcome: not TaskOutcome.Done } result)
                {
                    throw new InvalidOperationException($"{result.Error}");
                }
            }
        });
    }

    /// <summary>The newest are completed, so that the first page has thumbnails. The rest wait behind a paused job.</summary>
    private static void FillWithJobs(RunningFarm farm)
    {
        var oldest = farm.SubmitAsync(Job(64, """ "name": "oldest" """)).GetAwaiter().GetResult().Id;
        using var http = new HttpClient { BaseAddress = farm.Address };
        http.PostAsync($"api/jobs/{oldest}/pause", null).GetAwaiter().GetResult().EnsureSuccessStatusCode();
        Parallel.ForAsync(
            1, ListedJobs - JobsOnPage, new ParallelOptions { MaxDegreeOfParallelism = 32 },
            async (number, _) => await farm.SubmitAsync(Job(64, $""" "name": "job {number}", "after": ["{oldest}"] """)))
            .GetAwaiter().GetResult();
        farm.AddWorker();
        for (var seed = 0; seed < JobsOnPage; seed++)
        {
            farm.Run(Job(512, $""" "seed": {seed} """));
        }
    }

    private static (Sample First, Sample Second) TimeLoads(RunningFarm farm, string first, string second) =>
        TimeLoadsAsync(farm, first, second).GetAwaiter().GetResult();

    /// <summary>Medians of whole loads that take turns, after one of each has filled the browser's cache.</summary>
    private static async Task<(Sample, Sample)> TimeLoadsAsync(RunningFarm farm, string first, string second)
    {
        await using var chromium = InstalledBrowser.Path is null
            ? throw new InvalidOperationException($"this row needs {InstalledBrowser.Need}.")
            : await InstalledBrowser.StartAsync();
        var page = await chromium.Browser.NewPageAsync(new() { BaseURL = $"{farm.Address}" });
        await page.AddInitScriptAsync(Stopwatch);
        var loads = new List<(Sample First, Sample Second)>();
        for (var load = 0; load <= Loads; load++)
        {
            loads.Add((await Load(first), await Load(second)));
        }

        return (Sample.Median([.. loads.Skip(1).Select(load => load.First)]),
            Sample.Median([.. loads.Skip(1).Select(load => load.Second)]));

        async Task<Sample> Load(string address)
        {
            await page.GotoAsync(address, new() { WaitUntil = WaitUntilState.Commit });
            var milliseconds = await page.EvaluateAsync<double>("painted");

            // Its pictures arrive before the next load starts.
            await Task.Delay(200);
            return new Sample(milliseconds / 1000);
        }
    }
}
