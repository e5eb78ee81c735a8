namespace RenderFarm.Benchmarks.Families;

internal static class InputRows
{
    public static Row[] All { get; } =
    [
        new("input/blur", "Wrapped blur, σ 8, of an 8192² RGB TIFF", bench =>
        {
            var input = bench.Input("render fractal-noise --size 8192 --set power=0.7", "8192.tif");
            var ours = bench.RenderFarm($"render blur -i {input} --wrap both --set sigma=8 -o out.tif");
            var vips = bench.Program("vips", $"gaussblur {input} out.tif[tile,compression=deflate] 8");
            return [bench.Compare(ours, vips).Faster(1)];
        }),
        new("input/memory", "The same of a 16384² TIFF", bench =>
        {
            var input = bench.Input("render fractal-noise --size 16384 --set power=0.7", "16384.tif");
            var ours = bench.RenderFarm($"render blur -i {input} --wrap both --set sigma=8 -o out.tif");
            return [bench.Compare(ours, new Contenders.Contender("", null), runs: 1, warmsUp: false).PeakUnder(600)];
        }),
    ];
}
