using RenderFarm.Algorithms.Graph;
using static RenderFarm.Tests.Geometry.Pixels;

namespace RenderFarm.Tests.Warps;

public sealed class WarpTests
{
    private const string Smooth = """{ "id": "map", "op": "fractal-noise", "minBlock": 12, "power": 1, "seed": 5 }""";

    [Theory]
    [InlineData("both", 7, 3)]
    [InlineData("none", 40, 2)]
    [InlineData("both", 9000, 1)]
    public void Displace_matches_its_plain_twin(string wrap, int amount, int side)
    {
        var job = Job(150, 70, wrap);
        using var map = TestJob.Render(Smooth, job);
        using var source = TestJob.Render(Clouds, job);
        using var actual = TestJob.Render(
            $$"""{{Clouds}}, {{Smooth}}, { "op": "displace", "input": "noise", "map": "map", "x": {{amount}}, "y": -5, "samples": {{side}} }""",
            job);
        var axes = Enum.Parse<Wrap>(wrap, ignoreCase: true);
        var value = PlainWarp.Around(map, axes);
        var plain = new PlainWarp(
            PlainWarp.Around(source, axes),
            (x, y) => (x + 0.5 + (2 * value(0, x, y) - 1) * amount, y + 0.5 - (2 * value(1, x, y) - 1) * 5),
            side);
        AssertEach(actual, plain.Sample, 1e-4);
    }

    [Theory]
    [InlineData("""{ "op": "displace", "x": 0, "y": 0 }""", 0)]
    [InlineData("""{ "op": "displace", "x": 0, "y": 0, "filter": "box" }""", 0)]
    [InlineData("""{ "op": "displace", "x": 0, "y": 0, "filter": "lanczos" }""", 1e-5)]
    [InlineData("""{ "op": "perspective", "to": [[0, 0], [50, 0], [50, 30], [0, 30]], "filter": "catmull-rom" }""", 1e-6)]
    public void A_warp_that_moves_nothing_blurs_nothing(string step, double tolerance)
    {
        using var source = TestJob.Render(Clouds, Job(50, 30));
        using var actual = TestJob.Render($"{Clouds}, {step}", Job(50, 30));
        AssertEach(actual, (channel, x, y) => source[channel, x, y], tolerance);
    }

    [Fact]
    public void Rolling_up_matches_its_plain_twin()
    {
        using var source = TestJob.Render(Clouds, Job(90, 60));
        using var actual = TestJob.Render(
            $$"""{{Clouds}}, { "op": "polar", "x": 41.3, "y": 28.1, "radius": 40, "angle": 30 }""", Job(90, 60));
        var plain = new PlainWarp(PlainWarp.Around(source, Wrap.X), (x, y) => (
            45 + 90 * Math.IEEERemainder(Math.Atan2(x - 40.8, y - 27.6) / Math.Tau - 1.0 / 12, 1),
            double.Hypot(x - 40.8, y - 27.6) * 60 / 40));

        // On either side of a pixel the steps can be equally long, and either may be taken.
        AssertEach(actual, plain.Sample, 1e-3);
    }

    [Fact]
    public void Unrolling_undoes_rolling_up()
    {
        const string Steps = """
            { "op": "polar", "width": 400, "height": 400, "innerRadius": 60 },
            { "op": "polar", "mode": "unroll", "width": 90, "height": 60, "innerRadius": 60, "samples": 8 }
            """;
        using var source = TestJob.Render(Smooth, Job(90, 60));
        using var actual = TestJob.Render($"{Smooth}, {Steps}", Job(90, 60));
        AssertEach(actual, (channel, x, y) => source[channel, x, y], 0.02);
    }

    [Fact]
    public void Perspective_matches_its_plain_twin()
    {
        using var source = TestJob.Render(Clouds, Job(80, 60));
        using var actual = TestJob.Render($$"""{{Clouds}}, { "op": "perspective" }""", Job(80, 60));

        // The bottom edge is twice as wide as the top, so it is half as far away.
        var plain = new PlainWarp(PlainWarp.Around(source, Wrap.Both), (x, y) =>
            (40 + (x - 39.5) / (1 + (y + 0.5) / 60), 2 * (y + 0.5) / (1 + (y + 0.5) / 60)));
        AssertEach(actual, plain.Sample, 1e-4);
    }

    [Fact]
    public void The_ground_fades_to_its_mean_under_the_sky()
    {
        const string Ground = """{ "op": "fractal-noise", "gray": true, "maxBlock": 2 }""";
        const string View = """{ "op": "perspective", "to": [[56, 27], [72, 27], [128, 69], [0, 69]], "sky": "white" }""";
        using var source = TestJob.Render(Ground, Job(128, 69));
        using var actual = TestJob.Render($"{Ground}, {View}", Job(128, 69));
        var mean = source.Samples().Average();
        Assert.All(actual.Row(0, 20).ToArray(), sample => Assert.Equal(1, sample));
        Assert.All(actual.Row(0, 22).ToArray(), sample => Assert.Equal(mean, sample, 0.02));
    }

    [Fact]
    public void A_background_has_a_soft_edge_and_lends_it_no_colour()
    {
        const string Steps = """{ "op": "worley" }, { "op": "polar", "background": "#f000" }""";
        using var actual = TestJob.Render(Steps, Job(60, 60));
        Assert.Equal((0f, 1f), (actual[3, 0, 0], actual[3, 30, 20]));
        Assert.Contains(actual.Row(3, 5).ToArray(), alpha => alpha is > 0.1f and < 0.9f);
        Assert.Equal(actual.Row(1, 5).ToArray(), actual.Row(0, 5).ToArray());
    }

    /// <summary>Every sample lies far from every other, in a source far too large to read.</summary>
    [Theory]
    [InlineData("both")]
    [InlineData("none")]
    public void A_wild_map_over_the_widest_image_is_exact(string wrap)
    {
        const int Width = 1 << 20, Height = 1 << 18;
        const string Source =
            """{ "op": "fractal-noise", "gray": true, "maxBlock": 2, "autoLevel": "off", "autoGamma": false }""";
        const string Map =
            """{ "id": "map", "op": "fractal-noise", "maxBlock": 2, "autoLevel": "off", "autoGamma": false, "seed": 1 }""";
        var (job, region) = (Job(Width, Height, wrap), new Rect(Width - 19, Height - 3, 19, 3));
        var steps = $$"""
            {{Source}}, { "id": "same", "op": "crop" }, {{Map}},
            { "op": "displace", "input": "same", "map": "map", "x": 900000, "y": 90000, "samples": 1 }
            """;
        using var actual = TestJob.Render(steps, job, region: region);
        using var map = TestJob.Render(Map, job, region: region);
        var source = TestJob.Compile(TestJob.Text(Source, job)).Steps[0].Image;
        using var run = new MemoryRun();
        var plain = new PlainWarp(Read, Place, side: 1);
        AssertEach(actual, plain.Sample, 1e-6);

        (double, double) Place(int x, int y) => region.Contains(new Rect(x, y, 1, 1))
            ? (x + 0.5 + (2.0 * map[0, x, y] - 1) * 900000, y + 0.5 + (2.0 * map[1, x, y] - 1) * 90000)
            : (0, 0);

        double Read(int channel, long x, long y)
        {
            using var pixel = run.Render(source, new Rect((int)x, (int)y, 1, 1), 0);
            return pixel.Samples()[channel];
        }
    }

    [Fact]
    public void Remap_looks_where_the_map_says_at_the_size_of_the_map()
    {
        const string Map = """{ "id": "map", "op": "fractal-noise", "minBlock": 12, "gray": true, "seed": 5, "width": 70 }""";
        using var map = TestJob.Render(Map, Job(50, 30));
        using var source = TestJob.Render(Clouds, Job(50, 30));
        using var actual = TestJob.Render(
            $$"""{{Clouds}}, {{Map}}, { "op": "remap", "input": "noise", "map": "map", "axes": "x" }""", Job(50, 30));
        var value = PlainWarp.Around(map, Wrap.Both);
        Assert.Equal(70, actual.Width);
        AssertEach(
            actual,
            new PlainWarp(PlainWarp.Around(source, Wrap.Both), (x, y) => (50 * value(0, x, y), y + 0.5)).Sample,
            1e-4);
    }

    [Fact]
    public void A_map_made_of_steps_squeezes_each_row_into_an_ellipse()
    {
        const string Steps = """
            { "op": "gradient" }, { "op": "function", "function": "polynomial", "coefficients": [-4, 4, 0] },
            { "id": "chord", "op": "function", "exponent": 0.5 },
            { "id": "across", "op": "gradient", "angle": 0 }, { "op": "function", "function": "polynomial", "coefficients": [1, -0.5] },
            { "op": "blend", "mode": "divide", "with": "chord" },
            { "id": "map", "op": "function", "function": "polynomial", "coefficients": [1, 0.5] },
            { "op": "remap", "input": "across", "map": "map", "axes": "x", "background": "transparent" }
            """;
        using var actual = TestJob.Render(Steps, Job(200, 100));
        Assert.Equal(Math.PI / 4, actual.Samples().Skip(200 * 100).Average(), 0.01);
        Assert.Equal(0.5 + 0.2 / 0.8, actual[0, 140, 20], 0.01);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(300, true)]
    public void A_costly_source_is_stored_where_it_would_be_computed_often(int amount, bool isStored)
    {
        var job = TestJob.Compile(TestJob.Text($$"""{{Clouds}}, { "op": "displace", "x": {{amount}}, "y": {{amount}} }"""));
        Assert.Equal(isStored, job.Steps[0].Image.MustBeStored);
    }

    [Theory]
    [InlineData("""{ "op": "perspective", "to": [[0, 0], [9, 0], [0, 9], [9, 9]] }""", "to")]
    [InlineData("""{ "op": "perspective", "from": [[0, 0], [5, 0], [9, 0], [9, 9]] }""", "from")]
    [InlineData("""{ "op": "perspective", "to": [[0, 0], ["1e300%", 0], [9, 9], [0, 9]] }""", "to")]
    [InlineData("""{ "op": "polar", "radius": 0 }""", "radius")]
    [InlineData("""{ "op": "remap" }""", "map")]
    public void What_cannot_be_meant_is_refused(string step, string member) =>
        Assert.Equal($"$.steps[1].{member}", TestJob.Refusal($"{Clouds}, {step}").Path);
}
