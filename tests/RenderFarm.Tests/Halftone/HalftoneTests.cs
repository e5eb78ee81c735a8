using RenderFarm.Algorithms.Halftone;
using RenderFarm.Tests.Filters;

namespace RenderFarm.Tests.Halftone;

public sealed class HalftoneTests
{
    private const string Noise = """{ "op": "fractal-noise", "gray": true, "power": 1 }""";

    [Theory]
    [InlineData(4, 0, true, Wrap.None)]
    [InlineData(2.5, 0, false, Wrap.X)]
    [InlineData(4, 1, true, Wrap.Both)]
    [InlineData(3, 5, true, Wrap.None)]
    [InlineData(4, 4, false, Wrap.Y)]
    public void An_iteration_matches_its_plain_twin(double radius, int angles, bool feedsBack, Wrap wrap)
    {
        var random = new Random(1);
        var shape = new ImageShape(37, 22, 2, wrap);
        var state = new PlainImage(shape, (channel, _, _) => channel == 0 ? random.Next(2) : random.NextDouble() / 5 - 0.1);
        var guide = new PlainImage(
            shape with { Channels = 3 }, (channel, _, _) => channel < 2 ? random.NextDouble() : random.Next(angles) / 255f);
        var tone = feedsBack ? ToneMethod.Feedback : ToneMethod.Curve;
        var settings = new HalftoneSettings(radius, PlainHalftone.Noise, angles, 20, PlainHalftone.Anisotropy, tone);
        var reaction = new Reaction(shape, settings, 0);

        using var stateTile = state.ToTile(shape.Bounds.Inflate(reaction.Reach));
        using var guideTile = guide.ToTile(stateTile.Area);
        using var next = reaction.Next(stateTile, 0, guideTile, 0, shape.Bounds, cuts: false);
        new PlainHalftone(
            guide, radius, [.. Enumerable.Range(0, angles).Select(index => 20 + 180.0 * index / angles)], feedsBack)
            .Next(state).AssertMatches(new PlainImage(shape, (channel, x, y) => next[channel, x, y]), 2e-5);
    }

    [Theory]
    [InlineData("", 0.02)]
    [InlineData("\"radius\": 4, \"angles\": 4", 0.02)]
    [InlineData("\"radius\": 4, \"angles\": 1", 0.02)]
    [InlineData("\"radius\": 7", 0.02)]
    [InlineData("\"radius\": 4, \"tone\": \"curve\"", 0.04)]
    [InlineData("\"radius\": 4, \"iterations\": 0", 0.04)]
    public void A_flat_gray_keeps_its_tone_in_pure_black_and_white(string options, double tolerance)
    {
        foreach (var gray in (double[])[0.04, 0.13, 0.3, 0.5, 0.7, 0.87, 0.96])
        {
            var samples = Render($$"""{ "op": "constant", "color": {{gray}} }""", options, 160).Samples.ToArray();
            Assert.Equal([0, 1], samples.Distinct().Order());
            Assert.Equal(gray, samples.Average(), tolerance);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(45)]
    [InlineData(90)]
    [InlineData(135)]
    public void Stripes_lie_at_the_angle_given_and_follow_an_image_of_such_stripes(int degrees)
    {
        const string Gray = """{ "op": "constant", "color": 0.5 }""";
        var stripes = $$"""
            {{Gray}}, { "op": "halftone", "angles": 1, "angle": {{degrees}}, "radius": 8, "anisotropy": 0.2 },
            { "op": "blur", "sigma": 3 }, { "op": "levels", "outBlack": 0.48, "outWhite": 0.52 }
            """;
        Assert.InRange(Alignment(Render(Gray, $"\"angles\": 1, \"angle\": {degrees}", 128), degrees), 2, 100);
        Assert.InRange(Alignment(Render(stripes, "\"angles\": 4", 128), degrees), 2, 100);
        Assert.InRange(Alignment(Render(stripes, "", 128), degrees), 0.8, 1.25);
    }

    [Fact]
    public void Each_colour_gets_its_own_tone()
    {
        var image = Render("""{ "op": "constant", "color": [0.2, 0.5, 0.9] }""", "\"color\": true", 96);
        var means = image.Samples.Chunk(96 * 96).Select(channel => channel.Average());
        Assert.Equal([0.2, 0.5, 0.9], means, (a, b) => Math.Abs(a - b) < 0.02);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5)]
    public void A_frame_of_the_convergence_is_the_still_with_that_many_iterations(int frame) =>
        Render(Noise, $"\"iterations\": {3 * frame}", 70)
            .AssertMatches(Render(Noise, "\"iterationsPerFrame\": 3", 70, frame), 0);

    [Fact]
    public void A_carried_pattern_goes_on_from_the_frame_before_and_follows_a_change_of_tone()
    {
        const string Fading = """
            { "op": "constant", "color": 1 }, { "op": "levels", "outWhite": { "keys": { "3": 0.3, "13": 0.7 } } }
            """;
        const string Carried = "\"iterationsPerFrame\": 3, \"radius\": 4";

        Render(Fading, "\"iterations\": 39, \"radius\": 4", 96).AssertMatches(Render(Fading, Carried, 96, 3), 0);
        var faded = Render(Fading, Carried, 96, 13).Samples;
        Assert.Equal(0.7, faded.Average(), 0.04);
        Assert.NotEqual(Render(Fading, "\"iterations\": 69, \"radius\": 4", 96, 13).Samples, faded);
    }

    [Theory]
    [InlineData("\"iterationsPerFrame\": 1", "\"loop\": 10", "iterationsPerFrame", "cannot loop")]
    [InlineData("\"iterationsPerFrame\": 1", "\"frames\": \"-2\"", "iterationsPerFrame", "no frame -2")]
    [InlineData("\"radius\": { \"keys\": { \"0\": 2, \"9\": 90 } }", "", "radius", "at most 32 pixels")]
    public void What_cannot_be_grown_is_refused(string options, string settings, string parameter, string reason)
    {
        var error = TestJob.Refusal($$"""{{Noise}}, { "op": "halftone", {{options}} }""", settings);
        Assert.Equal($"$.steps[1].{parameter}", error.Path);
        Assert.Contains(reason, error.Message);
    }

    private static PlainImage Render(string source, string options, int size, int frame = 0) =>
        PlainImage.Render($$"""{{source}}, { "op": "halftone", {{options}} }""", TestJob.Size(size, size), frame);

    /// <summary>How many times more often the pattern changes across a direction than along it.</summary>
    private static double Alignment(PlainImage image, int degrees)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(degrees));
        var (right, down) = ((int)Math.Round(cos), -(int)Math.Round(sin));
        return Changes(-down, right) / Changes(right, down);

        double Changes(int dx, int dy) =>
            new PlainImage(image.Shape, (_, x, y) => Math.Abs(image[0, x, y] - image[0, x + dx, y + dy])).Samples.Sum();
    }
}
