using System.Diagnostics;

namespace RenderFarm.Benchmarks.Families;

/// <summary>
/// Timed rows state their lengths, since defaults grow with the image and would be less work than the peer's.
/// </summary>
internal static class StyleRows
{
    public static Row[] All { get; } =
    [
        new("halftone/tone", "Round and oriented, on a photograph as it is, darkened and lightened", Tone),
        new("halftone/opencv", "Halftone PNG, 4096², radius 4, 30 iterations", bench =>
        {
            var photo = Photo(bench, 4096, "png");
            var ours = bench.RenderFarm($"render halftone -i {photo} --set radius=4 --set iterations=30 -o out.png");
            return [bench.Compare(ours, bench.Baseline("halftone", $"{photo} out.png 30")).Faster(2)];
        }),
        new("halftone/memory", "Halftone TIFF, 16384²", bench => [Memory(bench, "halftone")]),
        new("lines/cld", "Line drawing PNG, 2048², two flow and two filter passes", bench =>
        {
            // The peer filters once more than its count, and takes a minute.
            var photo = Photo(bench, 2048, "png");
            var ours = bench.RenderFarm($"render line-drawing -i {photo} --set sigmaC=1 -o out.png");
            var peer =
                bench.Given("Coherent-Line-Drawing", bench.CldPath, $"-s {photo} -o out.png --ETF_iter 2 --CLD_iter 1");
            return [bench.Compare(ours, peer, runs: 1, warmsUp: false).Faster(25)];
        }),
        new("lines/memory", "Line drawing TIFF, 16384²", bench => [Memory(bench, "line-drawing")]),
    ];

    private static string Photo(Bench bench, int size, string format) =>
        bench.Rendered($"image -i {Original(bench)} --size {size}", $"photo.{format}");

    private static string Original(Bench bench) =>
        $"\"{bench.PhotoPath ?? throw new InvalidOperationException("this row needs --photo.")}\"";

    private static Finding Memory(Bench bench, string operation)
    {
        var ours = bench.RenderFarm($"render {operation} -i {Photo(bench, 16384, "tif")} -o out.tif");
        return bench.Compare(ours, new Contender("", null), runs: 1, warmsUp: false).PeakUnder(600);
    }

    private static Finding[] Tone(Bench bench)
    {
        var (mean, worst) = (0.0, 0.0);
        foreach (var gamma in (double[])[0.4, 1, 3])
        {
            var source = bench.Rendered($"levels -i {Original(bench)} --set gamma={gamma}", "source.png");
            foreach (var angles in (int[])[0, 4])
            {
                var errors = ToneErrors(bench, source, bench.Rendered($"halftone -i {source} --set angles={angles}", "dots.png"));
                (mean, worst) = (Math.Max(mean, errors[0]), Math.Max(worst, errors[1]));
            }
        }

        return
        [
            new("mean tone error at most 0.02", $"{mean:0.000}", Peer: "", Ratio: null, mean <= 0.02),
            new("worst block at most 0.10", $"{worst:0.000}", Peer: "", Ratio: null, worst <= 0.10),
        ];
    }

    /// <summary>The numbers in the measuring program's "mean M worst W".</summary>
    private static double[] ToneErrors(Bench bench, string source, string result)
    {
        var program = bench.MeasurePath ?? throw new InvalidOperationException("this row needs --measure.");
        var start = new ProcessStartInfo(program, $"tone {source} {result}") { RedirectStandardOutput = true };
        using var process = Process.Start(start);
        var words = process?.StandardOutput.ReadToEnd().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words is ["mean", var mean, "worst", var worst]
            ? [double.Parse(mean, CultureInfo.InvariantCulture), double.Parse(worst, CultureInfo.InvariantCulture)]
            : throw new InvalidOperationException("the measuring program gave no tone errors.");
    }
}
