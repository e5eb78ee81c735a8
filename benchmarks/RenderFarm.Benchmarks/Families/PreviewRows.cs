using System.Diagnostics;
using RenderFarm.Tests.Fixtures;

namespace RenderFarm.Benchmarks.Families;

/// <summary>The studio in a real browser, on the farm that <c>coordinator</c> starts by default.</summary>
internal static class PreviewRows
{
    private const int Changes = 21;
    private const double MostSeconds = 0.2;

    /// <summary>Types a power, and times it by the page's own clock until the new picture is painted.</summary>
    private const string TimeChange = """
        async (power) => {
          const stage = document.querySelector(".stage");
          const field = document.querySelector("[aria-label='Power']");
          const shown = new Promise((resolve) => new MutationObserver((_, observer) => {
            if (stage.ariaBusy === "false") {
              observer.disconnect();
              requestAnimationFrame(() => setTimeout(resolve));
            }
          }).observe(stage, { attributes: true }));
          const started = performance.now();
          field.value = power;
          field.dispatchEvent(new Event("input"));
          await shown;
          const isShown = stage.querySelector("canvas").width === 512 && !stage.querySelector(".card");
          return isShown ? (performance.now() - started) / 1000 : -1;
        }
        """;

    public static Row[] All { get; } =
    [
        new("dashboard/preview", "A 512² colour noise preview, from a change until Chromium paints it", bench =>
        {
            var samples = MeasureAsync(bench).GetAwaiter().GetResult();
            var (median, slowest) = (Sample.Median(samples), samples.MaxBy(sample => sample.Seconds));
            return [new Finding("within 200 ms", $"{median}, slowest {slowest}", "", null, median.Seconds <= MostSeconds)];
        }),
    ];

    private static async Task<List<Sample>> MeasureAsync(Bench bench)
    {
        var program = bench.RenderFarmPath ?? throw new InvalidOperationException("this row needs --renderfarm.");
        _ = InstalledBrowser.Path ?? throw new InvalidOperationException($"this row needs {InstalledBrowser.Need}.");
        var folder = Directory.CreateTempSubdirectory("renderfarm-benchmarks-");
        using var farm = Process.Start(new ProcessStartInfo(program, "coordinator --urls http://127.0.0.1:0")
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["RENDERFARM_BROKER"] = "", ["RENDERFARM_STORE"] = "", ["RENDERFARM_TOKEN"] = "" },
        }) ?? throw new InvalidOperationException("renderfarm did not start.");
        try
        {
            farm.BeginErrorReadLine();
            var listening = await farm.StandardOutput.ReadLineAsync();
            return await TimeChanges(
                listening?.Split(' ')[^1] ?? throw new InvalidOperationException("the coordinator failed."));
        }
        finally
        {
            farm.Kill();
            await farm.WaitForExitAsync();
            folder.Delete(recursive: true);
        }
    }

    private static async Task<List<Sample>> TimeChanges(string address)
    {
        await using var installed = await InstalledBrowser.StartAsync();
        var page = await installed.Browser.NewPageAsync();
        await page.GotoAsync($"{address}/studio/fractal-noise");
        var samples = new List<Sample>();
        for (var change = 1; change <= Changes; change++)
        {
            // The farm is idle once the sharper picture that follows each preview has come.
            await page.Locator("canvas[width='1024']").WaitForAsync();
            await Task.Delay(300);
            var seconds = await page.EvaluateAsync<double>(TimeChange, change / 100.0);
            samples.Add(seconds > 0 ? new Sample(seconds) : throw new InvalidOperationException("no preview was shown."));
        }

        return samples;
    }
}
