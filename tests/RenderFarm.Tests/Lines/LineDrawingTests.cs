using RenderFarm.Tests.Filters;

namespace RenderFarm.Tests.Lines;

public sealed class LineDrawingTests
{
    private const string Noise = """{ "op": "fractal-noise", "gray": true, "power": 1 }""";

    /// <summary>A dark disc whose radius is about a third of the image's side.</summary>
    private const string Disc = """
        { "op": "gradient", "shape": "radial" }, { "op": "function", "function": "threshold", "midpoint": 0.6 },
        { "op": "levels", "outBlack": 0.3, "outWhite": 0.8 }
        """;

    [Theory]
    [InlineData(5, 0, "none")]
    [InlineData(5, 2, "both")]
    [InlineData(3.3, 3, "none")]
    public void The_flow_matches_its_plain_twin(double radius, int iterations, string wrap)
    {
        var settings = $"{TestJob.Size(41, 30)}, \"wrap\": \"{wrap}\"";
        var step =
            $$"""{ "op": "flow-field", "show": "vectors", "flowRadius": {{radius}}, "flowIterations": {{iterations}} }""";
        PlainLines.Flow(PlainImage.Render(Noise, settings), radius, iterations)
            .AssertMatches(PlainImage.Render($"{Noise}, {step}", settings), 1e-3);
    }

    [Theory]
    [InlineData(1, 3, 0.99, 0.5, 1, "none")]
    [InlineData(1, 3, 0.99, 0.5, 2, "both")]
    [InlineData(0.7, 1.5, 0.97, 0.9, 3, "x")]
    public void The_drawing_matches_its_plain_twin(
        double sigmaC, double sigmaM, double rho, double tau, int passes, string wrap)
    {
        var settings = $"{TestJob.Size(50, 37)}, \"wrap\": \"{wrap}\"";
        var gray = PlainImage.Render(Noise, settings);
        var flow = PlainLines.Flow(gray, 5, 2);
        var lines = gray.Map(_ => 1);
        for (var pass = 0; pass < passes; pass++)
        {
            var painted = new PlainImage(gray.Shape, (_, x, y) => gray[0, x, y] * lines[0, x, y]);
            lines = PlainLines.Along(PlainLines.Across(painted, flow, sigmaC, 1.6, rho), flow, sigmaM)
                .Map(h => h < 0 && 1 + Math.Tanh(h) < tau ? 0 : 1);
        }

        var drawn = PlainImage.Render(
            $$"""
            {{Noise}}, { "op": "line-drawing", "antialias": false, "iterations": {{passes}},
            "sigmaC": {{sigmaC}}, "sigmaM": {{sigmaM}}, "rho": {{rho}}, "tau": {{tau}} }
            """,
            settings);

        // Rounding can tip a pixel that lies on the threshold.
        Assert.InRange(lines.Samples.Zip(drawn.Samples).Count(pair => pair.First != pair.Second), 0, 3);
        Assert.InRange(lines.Samples.Average(), 0.4, 0.95);
    }

    [Theory]
    [InlineData(200, 1)]
    [InlineData(400, 3)]
    public void A_disc_gets_one_unbroken_smooth_line_of_the_width_asked_for(int size, double sigmaC)
    {
        var settings = $"{TestJob.Size(size, size)}, \"wrap\": \"none\"";
        var radius = Math.Sqrt(PlainImage.Render(Disc, settings).Samples.Count(gray => gray < 0.5) / Math.PI);
        var drawn = PlainImage.Render($$"""{{Disc}}, { "op": "line-drawing", "sigmaC": {{sigmaC}} }""", settings);

        Assert.Contains(drawn.Samples, gray => gray is > 0.2 and < 0.8);
        for (var degrees = 0; degrees < 360; degrees++)
        {
            var (sin, cos) = Math.SinCos(double.DegreesToRadians(degrees));
            var ink = Enumerable.Range(0, size / 2)
                .Select(at => 1 - drawn.Between(0, (size - 1) / 2.0 + at * cos, (size - 1) / 2.0 + at * sin));
            Assert.InRange(ink.Sum(), 1.5 * sigmaC, 5 * sigmaC);
            Assert.Equal(0, ink.Where((_, at) => Math.Abs(at - radius) > 6 * sigmaC).Sum(), 1e-6);
        }
    }

    [Theory]
    [InlineData("streaks")]
    [InlineData("arrows")]
    public void Streaks_and_arrows_run_along_the_edges(string show)
    {
        var bands =
            """{ "op": "fractal-noise", "gray": true, "width": 1, "height": 96, "minBlock": 8 }, { "op": "resize", "width": 96, "height": 96 }""";
        var image = PlainImage.Render($$"""{{bands}}, { "op": "flow-field", "show": "{{show}}" }""", "");
        Assert.InRange(Changes(0, 1), Math.Max(100, 2 * Changes(1, 0)), double.MaxValue);

        double Changes(int dx, int dy) =>
            new PlainImage(image.Shape, (_, x, y) => Math.Abs(image[0, x, y] - image[0, x + dx, y + dy])).Samples.Sum();
    }

    [Fact]
    public void A_flow_too_wide_for_its_lines_is_refused_with_the_way_out()
    {
        var error = TestJob.Refusal($$"""{{Noise}}, { "op": "line-drawing", "flowRadius": 100 }""");
        Assert.Equal(
            new JobError("$.steps[1].flowRadius", "must be at most 32 pixels here; a larger sigmaC allows more"), error);
    }
}
