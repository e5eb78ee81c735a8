namespace RenderFarm.Benchmarks.Families;

internal static class WorleyRows
{
    public static Row[] All { get; } =
    [
        new("worley/vips", "Worley F1, 8-bit PNG, 8192²", bench =>
        {
            var ours = bench.RenderFarm("render worley --size 8192 -o out.png");
            return [bench.Compare(ours, bench.Baseline("worley-vips", "8192 out.png")).Faster(4)];
        }),
        new("worley/kernel", "Worley F1, cell 64, 2048², one thread", bench =>
        {
            var ours = Kernel.Of("""{ "op": "worley", "cell": 64 }""");
            return [bench.Compare(ours, FastNoise.CellularDistance(bench.FastNoisePath, 64), Kernel.Runs).Faster(3)];
        }),
    ];
}
