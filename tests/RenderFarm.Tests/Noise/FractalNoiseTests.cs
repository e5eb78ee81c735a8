using System.Text.Json.Nodes;

namespace RenderFarm.Tests.Noise;

public sealed class FractalNoiseTests
{
    private const string Raw = """ "autoLevel": "off", "autoGamma": false """;
    private const string FinestGrid = $""" "gray": true, "octave": 0, "filter": "box", {Raw} """;

    [Theory]
    [InlineData("mitchell", true, 2, 0)]
    [InlineData("mitchell", false, 1.3, 1)]
    [InlineData("triangle", true, 3, -1)]
    [InlineData("cubic", false, 2, 0.5)]
    [InlineData("catmull-rom", true, 2, 2)]
    [InlineData("lanczos", true, 2, 1)]
    [InlineData("box", true, 2, 1)]
    public void The_kernel_equals_its_plain_twin(string filter, bool wraps, double factor, double power)
    {
        var wrap = wraps ? "both" : "none";
        var step = Step($""" "filter": "{filter}", "blockFactor": {factor}, "power": {power}, "wrap": "{wrap}", {Raw} """);
        using var image = TestJob.Render(step, TestJob.Size(96, 32));
        AssertEqual(new PlainFractal(96, 32, wraps, factor, power, filter), image);
    }

    [Theory]
    [InlineData(4, 3, 8)]
    [InlineData(0.5, 12, 4)]
    public void Stretch_lengthens_blocks_along_one_axis(double stretch, int columns, int rows)
    {
        var step = $$"""{ "op": "fractal-noise", "minBlock": 50, "stretch": {{stretch}} }""";
        var finest = TestJob.Compile(TestJob.Text(step, TestJob.Size(600, 400))).Steps[0].Details["octaves"]?[0];
        Assert.Equal((columns, rows), ((int?)finest?["width"], (int?)finest?["height"]));
    }

    [Fact]
    public void Absolute_octaves_equal_the_twin()
    {
        using var image = TestJob.Render(Step($""" "absolute": true, {Raw} """), TestJob.Size(45, 31));
        AssertEqual(new PlainFractal(45, 31, true, 2, 0, "mitchell") { IsAbsolute = true }, image);
    }

    [Fact]
    public void A_pan_and_a_zoom_equal_the_twin()
    {
        var step = Step($""" "dx": 1.3, "zoom": 1.1, "wrap": "none", {Raw} """);
        using var image = TestJob.Render(step, TestJob.Size(45, 31), frame: 5);
        AssertEqual(new PlainFractal(45, 31, false, 2, 0, "mitchell") { PanX = 6.5, Zoom = Math.Pow(1.1, 5) }, image);
    }

    [Fact]
    public void Positions_are_precise_at_the_far_corner_of_the_widest_image()
    {
        var corner = new Rect(1_048_573 - 40, 200_003 - 9, 40, 9);
        using var image = TestJob.Render(Step(Raw), TestJob.Size(1_048_573, 200_003), region: corner);
        AssertEqual(new PlainFractal(1_048_573, 200_003, true, 2, 0, "mitchell"), image);
    }

    [Fact]
    public void The_default_at_600_by_400_has_the_nine_known_grids()
    {
        var octaves = Octaves("", TestJob.Size(600, 400));
        Assert.Equal(
            ["600x400", "300x200", "150x100", "75x50", "38x25", "19x13", "9x6", "5x3", "2x2"],
            octaves.Select(octave => $"{octave["width"]}x{octave["height"]}"));
        Assert.All(octaves, octave => Assert.Equal(1 / 9.0, (double?)octave["weight"] ?? 0, 1e-12));
        Assert.Equal(60, Octaves(""" "blockFactor": 1.1 """, TestJob.Size(600, 400)).Count);
        Assert.Single(Octaves(""" "minBlock": 64, "maxBlock": 64 """, TestJob.Size(600, 400)));
    }

    [Fact]
    public void A_curve_of_weights_is_stretched_over_the_octaves()
    {
        var weights = Octaves(""" "weights": [0, 2, 0] """, TestJob.Size(64, 64)).Select(octave => (double?)octave["weight"]);
        Assert.Equal([0, 0.25, 0.5, 0.25, 0], weights);
    }

    [Fact]
    public void A_percentage_under_a_pixel_drops_the_finest_octaves_and_keeps_the_rest()
    {
        var sides = (int size) =>
            Octaves(""" "minBlock": "0.1%" """, TestJob.Size(size, size)).Select(octave => (int?)octave["width"]);
        Assert.Equal(sides(4000).Skip(2), sides(300));
    }

    [Theory]
    [InlineData(0, 0.10)]
    [InlineData(1, 0.02)]
    public void One_seed_gives_the_same_picture_at_an_eighth_of_the_size(int power, double bound)
    {
        using var large = TestJob.Render(Step($""" "power": {power} """), TestJob.Size(600, 400));
        using var small = TestJob.Render(Step($""" "power": {power} """), TestJob.Size(75, 50));
        var squares =
            from channel in Enumerable.Range(0, 3)
            from y in Enumerable.Range(0, 50)
            from x in Enumerable.Range(0, 75)
            let mean = Enumerable.Range(0, 64).Average(at => large[channel, 8 * x + at % 8, 8 * y + at / 8])
            select Math.Pow(mean - small[channel, x, y], 2);
        Assert.InRange(Math.Sqrt(squares.Average()), 0, bound);
    }

    [Theory]
    [InlineData("together")]
    [InlineData("channels")]
    public void Auto_level_and_gamma_follow_from_the_whole_image(string level)
    {
        // Tiles of 8 make more partial results than one task merges.
        var size = $"{TestJob.Size(200, 120)}, \"tile\": 8";
        using var raw = TestJob.Render(Step($""" "power": 1, {Raw} """), size);
        using var toned = TestJob.Render(Step($""" "power": 1, "autoLevel": "{level}" """), size);
        var stretched = raw.Samples().Chunk(level == "together" ? 3 * 200 * 120 : 200 * 120).SelectMany(group =>
        {
            var (least, greatest) = (group.Min(), group.Max());
            return group.Select(value => (double)(value - least) / (greatest - least));
        }).ToArray();
        var power = Math.Log(0.5) / Math.Log(stretched.Average());
        Assert.All(stretched.Zip(toned.Samples()), pair => Assert.Equal(Math.Pow(pair.First, power), pair.Second, 1e-5));
        Assert.Equal((0, 1), (toned.Samples().Min(), toned.Samples().Max()));
    }

    [Theory]
    [InlineData("random", 0.2887)]
    [InlineData("uniform", 0.00451)]
    [InlineData("gaussian", 0.0781)]
    [InlineData("laplacian", 0.0552)]
    [InlineData("impulse", 0.1581)]
    [InlineData("poisson", 0.197)]
    public void Each_distribution_has_its_spread_about_one_half(string noise, double deviation)
    {
        using var image = TestJob.Render(Step($""" "noise": "{noise}", {FinestGrid} """), TestJob.Size(400, 400));
        Assert.Equal(0.5, image.Samples().Average(), 0.003);
        Assert.Equal(deviation, Math.Sqrt(image.Samples().Average(value => Math.Pow(value - 0.5, 2))), deviation * 0.02);
    }

    [Fact]
    public void The_default_cycle_starts_as_the_still_moves_smoothly_and_stays_uniform()
    {
        float[] Frame(int frame, int rate = 1) =>
            TestJob.Render(Step($""" "colorCycle": {rate}, {FinestGrid} """), TestJob.Size(200, 200), frame).Samples();

        Assert.Equal(Frame(0, rate: 0), Frame(0));
        foreach (var frame in (int[])[0, 24, 37, 99])
        {
            Assert.InRange(Frame(frame).Zip(Frame(frame + 1), (a, b) => Math.Abs(a - b)).Max(), 0.019, 0.0201);
            Assert.All(Frame(frame).CountBy(value => (int)(value * 3.9999)), bin => Assert.InRange(bin.Value, 9600, 10400));
        }
    }

    [Fact]
    public void A_pan_moves_the_picture_left_and_up_with_levels_held()
    {
        var step = Step(""" "dx": 3, "dy": "5%", "power": 1, "wrap": "none" """);
        using var first = TestJob.Render(step, TestJob.Size(64, 40), region: new Rect(12, 8, 52, 32));
        using var later = TestJob.Render(step, TestJob.Size(64, 40), frame: 4, region: new Rect(0, 0, 52, 32));
        Assert.All(first.Samples().Zip(later.Samples()), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
    }

    [Fact]
    public void A_loop_rounds_each_octave_to_whole_laps_and_has_no_jump()
    {
        const string Moving = """ "dx": 9, "colorCycle": 1, "animationPower": 1, "gray": true, "power": 1 """;
        var settings = $"{TestJob.Size(64, 64)}, \"loop\": 20";
        Assert.Equal(
            [3.2, 3.2, 3.2, 3.2, 9.6],
            Octaves(Moving, settings).Select(octave => Math.Round((double?)octave["dx"] ?? 0, 9)));

        var frames = Enumerable.Range(0, 21).Select(frame => TestJob.Render(Step(Moving), settings, frame).Samples()).ToList();
        var steps = frames.Zip(frames.Skip(1), (a, b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Average()).ToList();
        Assert.Equal(frames[0], frames[20]);
        Assert.InRange(steps[^1], 0, 1.05 * steps.SkipLast(1).Max());
    }

    [Theory]
    [InlineData(""" "blockFactor": 1.001 """, "", "blockFactor", "limit of 256")]
    [InlineData(""" "blockFactor": 1 """, "", "blockFactor", "limit of 256")]
    [InlineData(""" "zoom": 1.01 """, "", "zoom", "wrap none")]
    [InlineData(""" "zoom": 1.01, "wrap": "none" """, """ "loop": 10 """, "zoom", "cannot loop")]
    [InlineData(""" "octave": 9 """, "", "octave", "0 to 8")]
    [InlineData(""" "weights": [0, 0] """, "", "weights", "weight of 0")]
    [InlineData(""" "gain": { "keys": { "0": 1, "10": 2 } } """, """ "loop": 10 """, "gain", "cannot loop")]
    public void Values_that_do_not_fit_together_are_refused(string parameters, string settings, string name, string cause)
    {
        var error = TestJob.Refusal(Step(parameters), settings);
        Assert.Equal($"$.steps[0].{name}", error.Path);
        Assert.Contains(cause, error.Message);
    }

    private static string Step(string parameters) => $$"""{ "op": "fractal-noise", {{parameters}} }""";

    private static List<JsonObject> Octaves(string parameters, string settings) =>
        [.. TestJob.Compile(TestJob.Text(Step(parameters), settings))
            .Steps[0].Details["octaves"]?.AsArray().OfType<JsonObject>() ?? []];

    private static void AssertEqual(PlainFractal twin, Tile image)
    {
        for (var index = 0; index < image.Area.Pixels; index++)
        {
            var (x, y, channel) = (image.Area.X + index % image.Width, image.Area.Y + index / image.Width, index % 3);
            Assert.Equal(twin.Sample(x, y, channel), image[channel, x, y], 3e-6);
        }
    }
}
