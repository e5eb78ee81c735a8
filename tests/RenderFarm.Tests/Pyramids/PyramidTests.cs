using System.Text.Json.Nodes;
using BitMiracle.LibTiff.Classic;
using RenderFarm.Tests.Geometry;
using static RenderFarm.Tests.Geometry.Pixels;

namespace RenderFarm.Tests.Pyramids;

public sealed class PyramidTests
{
    [Theory]
    [InlineData("both", 150, 100)]
    [InlineData("none", 1100, 9)]
    [InlineData("x", 2, 1)]
    [InlineData("y", 1, 1)]
    public async Task A_saved_pyramid_collapses_to_the_same_floats(string wrap, int width, int height)
    {
        // Values from far below a float's last bit at one half to far above 1, with alpha.
        const string Steps = """
            { "op": "fractal-noise", "gain": 4, "autoLevel": "off", "autoGamma": false },
            { "op": "function", "function": "power", "exponent": 14 },
            { "op": "pad", "color": "transparent" }
            """;
        using var folder = new TempFolder();
        (await folder.Run("render -", TestJob.Text($$"""{{Steps}}, { "op": "pyramid" }""", Job(width, height, wrap), "p.tif")))
            .Succeeded();
        (await folder.Run("render pyramid -i p.tif --set mode=collapse --depth 32 -o back.tif")).Succeeded();

        using var expected = TestJob.Render(Steps, Job(width, height, wrap));
        using var actual = ImageFile.Read(folder["back.tif"]);
        Assert.Equal(expected.Samples(), actual.Samples());
    }

    [Fact]
    public void Another_reader_finds_every_page_however_the_tasks_were_ordered()
    {
        using var folder = new TempFolder();
        ShuffledFarm.Render(
            TestJob.Text($$"""{{Clouds}}, { "op": "pyramid", "levels": 4 }""", Job(75, 50, "x"), "p.tif"), folder);
        using var tiff = ImageFile.OpenTiff(File.OpenRead(folder["p.tif"]));
        var widths = new List<int>();
        do
        {
            widths.Add(tiff.GetField(TiffTag.IMAGEWIDTH)[0].ToInt());
            Assert.Equal(0, tiff.CurrentDirOffset() % 2);
            Assert.Equal("periodic,clamp", tiff.GetField(TiffTag.PIXAR_WRAPMODES)[0].ToString());
            Assert.Equal(tiff.TileSize(), tiff.ReadEncodedTile(0, new byte[tiff.TileSize()], 0, tiff.TileSize()));
        }
        while (tiff.ReadDirectory());

        Assert.Equal([75, 38, 19, 9, 75], widths);
    }

    [Fact]
    public void A_weight_scales_what_the_coarser_level_lacks()
    {
        using var source = TestJob.Render(Clouds, Job(40, 30));
        using var half = TestJob.Render($$"""{{Clouds}}, { "op": "resize", "width": 20 }""", Job(40, 30));
        using var actual = TestJob.Render($$"""{{Clouds}}, { "op": "pyramid", "levels": 2, "weights": [3] }""", Job(40, 30));
        AssertEach(
            actual,
            (c, x, y) => double.Lerp(PlainResize.Sample(half, c, x, y, 40, 30, "mitchell", true), source[c, x, y], 3),
            1e-5);
    }

    [Theory]
    [InlineData("""  "power": 1 """, 0)]
    [InlineData("""  "noise": "gaussian", "linear": true, "cycleMethod": "folded", "gray": true """, 0)]
    [InlineData("""  "dx": 7.3, "colorCycle": 4, "absolute": true """, 5)]
    public async Task Noise_from_its_saved_grids_is_the_same_noise(string members, int frame)
    {
        using var folder = new TempFolder();
        var saving =
            $$"""{ {{Job(150, 100)}}, "steps": [{ "op": "fractal-noise", {{members}} }], "outputs": [{ "path": "p.tif", "pyramid": true }] }""";
        (await folder.Run("render -", saving)).Succeeded();

        // The seed also picks which way each value cycles.
        var settings = $"{Job(150, 100)}, \"frames\": {frame}, \"seed\": {(frame == 0 ? 9 : 0)}, \"tile\": 64";
        var loading = TestJob.Text($$"""{ "op": "fractal-noise", "pyramid": "p.tif", {{members}} }""", settings, "again.tif");
        (await folder.Run("render - --depth 32", loading)).Succeeded();

        using var expected = TestJob.Render($$"""{ "op": "fractal-noise", {{members}} }""", Job(150, 100), frame);
        using var actual = ImageFile.Read(folder["again.tif"]);
        Assert.Equal(expected.Samples(), actual.Samples());
    }

    [Fact]
    public async Task Noise_from_the_pyramid_of_an_image_is_that_image()
    {
        using var folder = new TempFolder();
        var splitting = TestJob.Text(
            $$"""{{Clouds}}, { "op": "pyramid", "levels": 3, "weights": [0] }""", Job(60, 40), "p.tif");
        (await folder.Run("render -", splitting)).Succeeded();
        (await folder.Run(
            "render fractal-noise --size 60x40 --depth 32 -o sum.tif --set pyramid=p.tif "
                + "--set gain=3 --set autoLevel=off --set autoGamma=false")).Succeeded();

        using var expected = TestJob.Render($$"""{{Clouds}}, { "op": "pyramid", "levels": 3, "weights": [0] }""", Job(60, 40));
        using var actual = ImageFile.Read(folder["sum.tif"]);
        AssertEach(actual, (channel, x, y) => expected[channel, x, y], 1e-5);
    }

    [Fact]
    public void Statistics_are_those_of_each_enlarged_octave()
    {
        using var folder = new TempFolder();
        ShuffledFarm.Render(TestJob.Text("""{ "op": "fractal-noise", "gray": true }""", Job(60, 40), "levels.json"), folder);
        var report = JsonNode.Parse(File.ReadAllText(folder["levels.json"]));
        var third = report?["octaves"]?[2];

        using var octave = TestJob.Render(
            """{ "op": "fractal-noise", "gray": true, "octave": 2, "autoLevel": "off", "autoGamma": false }""",
            Job(60, 40));
        Assert.Equal((5, 15, 0f), (report?["octaves"]?.AsArray().Count, (int?)third?["width"], (float?)report?["min"]?[0]));
        Assert.Equal((octave.Samples().Min(), octave.Samples().Max()), ((float?)third?["min"]?[0], (float?)third?["max"]?[0]));
        Assert.Equal(octave.Samples().Average(), (double?)third?["mean"]?[0] ?? 0, 1e-5);
    }

    [Theory]
    [InlineData("""{ "op": "worley" }""", """ "path": "a.tif", "pyramid": true """, "$.outputs[0].pyramid")]
    [InlineData(Clouds, """ "path": "a.png", "pyramid": true """, "$.outputs[0].pyramid")]
    [InlineData(Clouds, """ "path": "a.tif", "pyramid": true, "mipmaps": true """, "$.outputs[0].pyramid")]
    [InlineData("""{ "op": "worley" }, { "op": "pyramid", "mode": "collapse" }""", """ "path": "a.png" """, "$.steps[1].mode")]
    public void What_has_no_pages_is_refused(string steps, string output, string path)
    {
        using var folder = new TempFolder();
        var job = $$"""{ "steps": [{{steps}}], "outputs": [{ {{output}} }] }""";
        Assert.Equal(path, Assert.Single(Assert.Throws<BadJobException>(() => ShuffledFarm.Render(job, folder)).Errors).Path);
    }
}
