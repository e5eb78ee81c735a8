using System.Diagnostics;
using System.Runtime.InteropServices;
using RenderFarm.Algorithms.BlueNoise;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts;
using RenderFarm.Tests.BlueNoise;

namespace RenderFarm.Benchmarks.Families;

internal static class BlueNoiseRows
{
    private const int PhotoSide = 512;
    private const int ToneBlock = 64;

    public static Row[] All { get; } =
    [
        new("blue/classic-quality", "`classic`, 256²", _ => Quality(MaskMethod.Classic, 256, 0.162)),
        new("blue/simple-quality", "`simple`, 256²", _ => Quality(MaskMethod.Simple, 256, 0.21)),
        new("blue/parallel-quality", "`parallel`, 1024²", _ => Quality(MaskMethod.Parallel, 1024, 0.17)),
        new("blue/kernel", "`classic`, 128², in process", bench =>
        {
            var ours = Contender.InProcess("RenderFarm", () => Generate(MaskMethod.Classic, 128));
            return [bench.Compare(ours, BaselineLoop(bench, 128)).Faster(10)];
        }),
        new("blue/numpy", "`classic`, 1024², against NumPy at 256²", bench =>
            [bench.Compare(bench.RenderFarm(Command("classic", 1024)), bench.Baseline("blue-noise", "256 out.png")).Faster(1)]),
        new("blue/scaling", "`parallel`, 4096²", bench =>
        {
            var result =
                bench.Compare(bench.RenderFarm(Command("parallel", 4096)), bench.RenderFarm(Command("parallel", 1024)));
            var ratio = result.Ours.Seconds / result.Peer?.Seconds;
            return
            [
                Finding.AtMost(20, "at most 20× the time of 1024²", result.Ours.ToString(), $"{result.Peer}", ratio),
                result.PeakUnder(500),
            ];
        }),
        new("blue/threads", "`parallel`, 4096², two threads", bench =>
        {
            var one = bench.RenderFarm($"{Command("parallel", 4096)} --threads 1", "one thread");
            return [bench.Compare(bench.RenderFarm($"{Command("parallel", 4096)} --threads 2"), one).Faster(1)];
        }),
        new("blue/tone", "`dither` of a photograph", bench => [Tone(bench)]),
    ];

    private static string Command(string method, int size) =>
        $"render blue-noise --size {size} --set method={method} --depth 16 -o out.png";

    private static float[] Generate(MaskMethod method, int size)
    {
        var image = MaskImage.Of(new Mask(size, size, 1, BlueNoiseMask.DefaultSigma, Seed: 0), method, 1, Wrap.Both);
        using var run = new MemoryRun();
        using var mask = run.Render(image, image.Shape.Bounds, 0);
        var samples = new float[size * size];
        for (var y = 0; y < size; y++)
        {
            mask.Row(0, y).CopyTo(samples.AsSpan(y * size));
        }

        return samples;
    }

    private static Finding[] Quality(MaskMethod method, int size, double meanLow)
    {
        var spectra = Spectrum.Of(Generate(method, size), size);
        return
        [
            AtMost("mean low", spectra.Average(spectrum => spectrum.Low), meanLow),
            AtMost("low at 1% and 99%", Math.Max(spectra[0].Low, spectra[^1].Low), 0.16),
            AtMost("peak", spectra.Max(spectrum => spectrum.Peak), 1.6),
        ];
    }

    private static Finding AtMost(string what, double value, double bound) =>
        new($"{what} at most {bound}", $"{value:0.0000}", Peer: "", Ratio: null, value <= bound);

    /// <summary>The baseline less its start-up, which is all that a mask of 8² takes.</summary>
    private static Contender BaselineLoop(Bench bench, int size) => new(
        "NumPy's loop",
        bench.Baseline("blue-noise", $"{size} out.png").Run is { } whole && bench.Baseline("blue-noise", "8 out.png").Run is { } idle
            ? () => new Sample(whole().Seconds - idle().Seconds)
            : null);

    private static Finding Tone(Bench bench)
    {
        // At 65536 levels a 16-bit file holds the photograph's luminance itself.
        var errors = BlockTones(bench, 65536).Zip(BlockTones(bench, 2), (source, dots) => Math.Abs(source - dots));
        return AtMost("mean tone error", errors.Average(), 0.005);
    }

    private static IEnumerable<double> BlockTones(Bench bench, int levels)
    {
        var program = bench.RenderFarmPath ?? throw new InvalidOperationException("this row needs --renderfarm.");
        var photo = bench.PhotoPath ?? throw new InvalidOperationException("this row needs --photo.");
        var file = Path.Combine(Path.GetTempPath(), $"renderfarm-benchmarks-{Guid.NewGuid()}.r16");
        string[] arguments = ["render", "dither", "-i", photo, "--size", $"{PhotoSide}", "--set", $"levels={levels}", "-o", file];
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true });
        process?.WaitForExit();
        if (process?.ExitCode != 0)
        {
            throw new InvalidOperationException("the photograph could not be dithered.");
        }

        var samples = MemoryMarshal.Cast<byte, ushort>(File.ReadAllBytes(file).AsSpan()).ToArray();
        File.Delete(file);
        return samples.Index()
            .GroupBy(pixel => (pixel.Index % PhotoSide / ToneBlock, pixel.Index / PhotoSide / ToneBlock))
            .Select(block => block.Average(pixel => pixel.Item / 65535.0));
    }
}
