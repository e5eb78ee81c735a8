namespace RenderFarm.Benchmarks.Families;

internal static class TextureRows
{
    public static Row[] All { get; } =
    [
        new("texture/wood", "`wood`, 4096²", bench =>
        {
            var magick = bench.Installed("ImageMagick", "convert", MagickWood(4096));
            return [bench.Compare(bench.RenderFarm("render wood --size 4096"), magick, runs: 1, warmsUp: false).Faster(20)];
        }),
        new("texture/blur", "Wrapped blur of σ 8, 16-bit gray TIFF, 8192²", bench => Blur(bench, "--set gray=true", 16)),
        new("texture/blur-rgb", "Wrapped blur of σ 8, 8-bit RGB TIFF, 8192²", bench => Blur(bench, "", 8)),
        new("texture/terrain", "`terrain`, three maps, 32768²", bench =>
        {
            var ours = bench.RenderFarm("render terrain --size 32768");
            return [bench.Compare(ours, new("nothing", null), runs: 1, warmsUp: false).PeakUnder(500)];
        }),
        new("texture/clouds", "240 frames of `clouds`, 1920×1080", bench =>
        {
            var frames = bench.RenderFarm("render clouds --size 1920x1080 --frames 0-239");
            var result =
                bench.Compare(frames, bench.RenderFarm("render clouds --size 30720x16200"), runs: 1, warmsUp: false);
            var ratio = result.Ours.Seconds / result.Peer?.Seconds;
            return [Finding.AtMost(1.3, "at most 1.3× a still of as many pixels", $"{result.Ours}", $"{result.Peer}", ratio)];
        }),
    ];

    /// <summary>Both sides read one tiled, deflated TIFF, and write another.</summary>
    private static Finding[] Blur(Bench bench, string options, int depth)
    {
        var input = bench.Rendered($"fractal-noise --size 8192 --set power=1 --depth {depth} {options}", "blur.tif");
        var ours = bench.RenderFarm($"render blur -i {input} --wrap both --set sigma=8 --depth {depth} -o out.tif");
        var vips = bench.Installed("libvips", "vips", $"gaussblur {input} out.tif[tile,compression=deflate] 8");
        return [bench.Compare(ours, vips).Faster(1)];
    }

    /// <summary>The steps of examples/wood.json, as one command. It does not tile, which would take longer.</summary>
    private static string MagickWood(int size) => string.Join(
        ' ',
        "-seed 1",
        MagickNoise(size, finest: 0.004, octaves: 6, power: 1.6, stretch: 4),
        $"-size {size}x{size} gradient:black-white -compose Mathematics -define compose:args=0,0.75,0.25,0 -composite",
        "( -size 1x80 gradient:#c4935a-#bb864d -size 1x60 gradient:#bb864d-#a56f3b",
        "-size 1x36 gradient:#a56f3b-#835128 -size 1x24 gradient:#835128-#c4935a -append -duplicate 23 -append ) -clut (",
        MagickNoise(size, finest: 0.002, octaves: 7, power: -0.2, stretch: 24),
        "( -size 1x1 xc:#38302a xc:#808080 xc:#a8a6a2 +append ) -clut +level 5%,95% )",
        "-compose HardLight -composite -depth 8 wood.png");

    private static string MagickNoise(int size, double finest, int octaves, double power, int stretch)
    {
        var blocks = Enumerable.Range(0, octaves).Select(octave => finest * (1 << octave)).ToList();
        var layers = blocks.Select((block, octave) =>
        {
            var half = 50 * Math.Pow(block, power) / blocks.Sum(each => Math.Pow(each, power));
            var grid = $"{Math.Max(1, Math.Round(1 / block / stretch))}x{Math.Round(1 / block)}";
            var layer = FormattableString.Invariant(
                $"( -size {grid} xc:gray50 -channel R +noise Random -separate +channel +level {50 - half}%,{50 + half}%");
            var add = octave == 0 ? "" : " -compose Mathematics -define compose:args=0,1,1,-0.5 -composite";
            return $"{layer} -resize {size}x{size}! ){add}";
        });
        return $"{string.Join(' ', layers)} -auto-level -auto-gamma";
    }
}
