namespace RenderFarm.Benchmarks.Families;

internal static class InputRows
{
    public static Row[] All { get; } =
    [
        new("input/memory", "Wrapped blur of σ 8, 8-bit RGB TIFF, 16384²", bench =>
        {
            var input = bench.Rendered("fractal-noise --size 16384 --set power=1", "large.tif");
            var ours = bench.RenderFarm($"render blur -i {input} --wrap both --set sigma=8 -o out.tif");
            return [bench.Compare(ours, new("nothing", null), runs: 1, warmsUp: false).PeakUnder(600)];
        }),
    ];
}
