using System.Diagnostics;
using System.Runtime.InteropServices;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Images;

namespace RenderFarm.Benchmarks.Families;

/// <summary>One very large seamless texture on a farm: its memory, its pixels, and the coordinator's share.</summary>
internal static class GiantRow
{
    private const long Mebibytes = 500;
    private const int Spot = 128;

    public static Row Row { get; } = new("farm/giant", "Seamless gray 16-bit fractal TIFF, two workers", Measure);

    private static Finding[] Measure(Bench bench)
    {
        var side = bench.GiantSide;
        var job = Job(side);

        // The pieces stay until the file is whole.
        var needed = 4L * side * side;
        if (new DriveInfo(Path.GetTempPath()).AvailableFreeSpace < needed)
        {
            throw new InvalidOperationException($"this row needs {needed >> 30} GiB in the temporary folder.");
        }

        Vips("--version");
        using var farm = new RunningFarm(bench) { Patience = TimeSpan.FromHours(1), PollInterval = TimeSpan.FromSeconds(1) };
        farm.AddWorker();
        farm.AddWorker();
        farm.Run(Job(side / 4));
        (double Joining, double Coordinator, double Workers) Used() =>
            (JoiningSeconds(farm), farm.Coordinator.ProcessorSeconds, farm.Workers.Sum(worker => worker.ProcessorSeconds));
        var before = Used();
        var status = farm.Run(job);
        var after = Used();
        var (coordinator, workers) = (after.Coordinator - before.Coordinator, after.Workers - before.Workers);

        var output = status.Outputs.Single();
        var file = farm.PathOf($"store/{output.Key}");
        var copying = after.Joining - before.Joining;
        var share = (coordinator - copying) / (coordinator + workers);
        var seconds = (status.FinishedAt - status.SubmittedAt)?.TotalSeconds;
        var (ownPeak, workerPeak) = (farm.CoordinatorPeakBytes, farm.WorkerPeakBytes);
        return
        [
            new($"{side}²: each process under {Mebibytes} MiB",
                $"coordinator {Sample.Mebibytes(ownPeak)}, worker {Sample.Mebibytes(workerPeak)}; "
                    + $"{seconds:0.0} s, file {Sample.Mebibytes(output.Bytes)}",
                "", null, Math.Max(ownPeak, workerPeak) < Mebibytes << 20),
            new("coordinator under 5% of processor time, apart from copying and hashing",
                $"{share:P1}: {coordinator:0.00} s, of which joining {copying:0.00} s; workers {workers:0.0} s",
                "", null, share < 0.05),
            .. ReadBack(job, file, side, farm.PathOf("spot.raw")),
        ];
    }

    private static string Job(int side) => $$"""
        {
          "width": {{side}}, "height": {{side}}, "wrap": "both",
          "steps": [{ "op": "fractal-noise", "gray": true, "power": 1 }],
          "outputs": [{ "path": "out.tif", "depth": 16 }]
        }
        """;

    /// <summary>The processor time that the coordinator has spent on copying and hashing, by its own metric.</summary>
    private static double JoiningSeconds(RunningFarm farm)
    {
        using var http = new HttpClient { BaseAddress = farm.Address };
        var line = http.GetStringAsync("metrics").GetAwaiter().GetResult().Split('\n')
            .Single(line => line.StartsWith("renderfarm_join_cpu_seconds_total", StringComparison.Ordinal));
        return double.Parse(line[(line.LastIndexOf('}') + 1)..].Split(' ')[1], CultureInfo.InvariantCulture);
    }

    private static Finding[] ReadBack(string job, string file, int side, string scratch)
    {
        // Each spot is centred on a place. Those at 0 lie across a seam, and the first is all four corners.
        var random = new Random(1);
        int Inside() => random.Next(Spot, side - Spot);
        (int X, int Y)[] places =
        [
            (0, 0), (0, Inside()), (0, side / 2), (Inside(), 0), (side / 2, 0), (side / 2, side / 2),
            .. Enumerable.Range(0, 6).Select(_ => (Inside(), Inside())),
        ];
        var image = Kernel.Compile(job);
        using var run = new MemoryRun();
        var (wrong, across, beside) = (0, 0L, 0L);
        foreach (var (x, y) in places)
        {
            var area = new Rect(x - Spot / 2, y - Spot / 2, Spot, Spot);
            var read = ReadSpot(file, area, side, scratch);
            using var computed = run.Render(image, area, 0);
            wrong += read.Index().Count(sample => sample.Item != Math.Round(
                65535.0 * Math.Clamp(computed[0, area.X + sample.Index % Spot, area.Y + sample.Index / Spot], 0, 1)));
            foreach (var (along, step) in new[] { (Spot, x == 0 ? 1 : 0), (1, y == 0 ? Spot : 0) })
            {
                long Steps(int line) => Enumerable.Range(0, Spot)
                    .Sum(at => Math.Abs(read[at * along + line * step] - read[at * along + (line - 1) * step]));
                across += 2 * Steps(Spot / 2);
                beside += Steps(Spot / 2 - 1) + Steps(Spot / 2 + 1);
            }
        }

        var mean = double.Parse(Vips($"avg \"{file}\""), CultureInfo.InvariantCulture) / 65535;
        return
        [
            new($"libvips reads every tile, and {places.Length} spots of {Spot}² are exact",
                $"mean {mean:0.000}; {wrong} samples differ", "", null, wrong == 0 && Math.Abs(mean - 0.5) < 0.1),
            Finding.AtMost(1.5, "steps across the seams at most 1.5× those beside them", "", "", (double)across / beside),
        ];
    }

    /// <summary>Reads a square a quarter at a time, so that it can lie across the seams.</summary>
    private static ushort[] ReadSpot(string file, Rect area, int side, string scratch)
    {
        const int Half = Spot / 2;
        var samples = new ushort[Spot * Spot];
        foreach (var (left, top) in new[] { (0, 0), (Half, 0), (0, Half), (Half, Half) })
        {
            var (x, y) = ((area.X + left + side) % side, (area.Y + top + side) % side);
            Vips($"crop \"{file}\" \"{scratch}\" {x} {y} {Half} {Half}");
            var quarter = MemoryMarshal.Cast<byte, ushort>(File.ReadAllBytes(scratch).AsSpan());
            for (var row = 0; row < Half; row++)
            {
                quarter.Slice(row * Half, Half).CopyTo(samples.AsSpan((top + row) * Spot + left));
            }
        }

        return samples;
    }

    /// <summary>libvips only warns of a tile that it cannot decode, so anything on standard error is a failure.</summary>
    private static string Vips(string arguments)
    {
        var start = new ProcessStartInfo("vips", arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["LC_ALL"] = "C";
        using var vips = Process.Start(start) ?? throw new InvalidOperationException("vips did not start.");
        var errors = vips.StandardError.ReadToEnd();
        var output = vips.StandardOutput.ReadToEnd();
        vips.WaitForExit();
        return vips.ExitCode == 0 && errors.Length == 0 ? output : throw new InvalidOperationException($"vips: {errors}");
    }
}
