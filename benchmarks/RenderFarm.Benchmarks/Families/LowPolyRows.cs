namespace RenderFarm.Benchmarks.Families;

internal static class LowPolyRows
{
    public static Row[] All { get; } =
    [
        new("low-poly/triangle", "Low-poly PNG, 2048², 20,000 points", bench =>
        {
            var input = Picture(bench, 2048, "png");
            var peer = bench.Given("esimov/triangle", bench.TrianglePath, $"-in {input} -out out.png -pts 20000");
            return [bench.Compare(LowPoly(bench, input, 20_000, "png"), peer).Faster(4)];
        }),
        new("low-poly/points", "The same with 1,000,000 points", bench =>
        {
            var input = Picture(bench, 2048, "png");
            var (many, few, _) =
                bench.Compare(LowPoly(bench, input, 1_000_000, "png"), LowPoly(bench, input, 100_000, "png"));
            return [Finding.AtMost(15, "at most 15× the time of 100,000", $"{many}", $"{few}", many.Seconds / few?.Seconds)];
        }),
        new("low-poly/memory", "Low-poly TIFF, 16384², 20,000 points", bench =>
        {
            var ours = LowPoly(bench, Picture(bench, 16384, "tif"), 20_000, "tif");
            return [bench.Compare(ours, new Contender("", null), runs: 1, warmsUp: false).PeakUnder(600)];
        }),
    ];

    private static string Picture(Bench bench, int size, string format) =>
        bench.Rendered($"fractal-noise --size {size} --set power=0.7", $"low-poly-{size}.{format}");

    private static Contender LowPoly(Bench bench, string input, int points, string format) =>
        bench.RenderFarm($"render low-poly -i {input} --set points={points} -o out.{format}");
}
