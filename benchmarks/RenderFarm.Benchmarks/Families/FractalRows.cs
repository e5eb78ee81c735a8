namespace RenderFarm.Benchmarks.Families;

internal static class FractalRows
{
    private const string TenOctaves = """
        { "op": "fractal-noise", "gray": true, "maxBlock": 1024, "autoLevel": "off", "autoGamma": false }
        """;

    public static Row[] All { get; } =
    [
        new("fractal/opencv", "Gray 16-bit fractal PNG, 8192²", bench =>
        {
            var result = bench.Compare(bench.RenderFarm(Gray(8192)), bench.Baseline("fractal-opencv", "8192 out.png"));
            return [result.Faster(2.5), result.FileAtMost(1.2)];
        }),
        new("fractal/magick", "Gray 16-bit fractal PNG, 4096²", bench =>
            [bench.Compare(bench.RenderFarm(Gray(4096)), bench.Baseline("fractal-magick", "4096 out.png")).Faster(20)]),
        new("fractal/kernel", "Ten octaves, 2048², one thread", bench =>
            [bench.Compare(Kernel.Of(TenOctaves), FastNoise.ValueFbm(bench.FastNoisePath, 10), Kernel.Runs).Faster(3)]),
        new("fractal/memory", "Gray 16-bit fractal PNG, 32768²", bench =>
        {
            var result = bench.Compare(
                bench.RenderFarm(Gray(32768)), bench.RenderFarm(Gray(8192), "8192²"), runs: 1, warmsUp: false);
            return [result.PeakUnder(400), result.PeakAtMost(1.5)];
        }),
    ];

    private static string Gray(int size) => $"render fractal-noise --size {size} --set gray=true --depth 16 -o out.png";
}
