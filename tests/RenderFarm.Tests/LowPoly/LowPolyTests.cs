using RenderFarm.Algorithms.Drawing;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.LowPoly;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Tests.Filters;

namespace RenderFarm.Tests.LowPoly;

public sealed class LowPolyTests
{
    [Fact]
    public void Edge_strength_is_the_Sobel_gradient_of_the_four_pixels_around_a_corner()
    {
        var picture = Speckled(new ImageShape(37, 20, 3, Wrap.X));
        using var run = new MemoryRun();
        new PlainImage(picture.Shape with { Channels = 1 }, (_, x, y) =>
        {
            var squares = Enumerable.Range(0, 3).Average(channel =>
                Math.Pow(Slope((along, across) => picture[channel, x + along, y + across]), 2)
                + Math.Pow(Slope((along, across) => picture[channel, x + across, y + along]), 2));
            return Math.Max(0, 2 * Math.Sqrt(squares) - 0.1);
        }).AssertMatches(Drawn.Evaluate(new EdgeStrength(Drawn.NodeOf(picture), 0, 0.1), run), 1e-6);

        static double Slope(Func<int, int, double> at) => (
            from u in (int[])[-1, 0]
            from v in (int[])[-1, 0]
            select (at(u + 1, v - 1) + 2 * at(u + 1, v) + at(u + 1, v + 1)
                - at(u - 1, v - 1) - 2 * at(u - 1, v) - at(u - 1, v + 1)) / 8).Average();
    }

    [Fact]
    public void Each_point_is_the_best_pixel_of_its_cell()
    {
        const ulong Seed = 5;
        var strength = Speckled(new ImageShape(301, 140, 1, Wrap.None)).Map(value => Math.Max(0, value - 0.5));
        var choice = new PointChoice(Drawn.NodeOf(strength), 300, Seed);
        StageGraph.Seal([choice], 100, severalFrames: false);
        using var run = new MemoryRun();
        run.Finish([choice.ResultFor(0)], TestContext.Current.CancellationToken);
        var list = choice.Result(run, 0);

        var best = PixelsOf(strength.Shape.Bounds).GroupBy(pixel => (pixel.X / choice.Cell, pixel.Y / choice.Cell))
            .Select(cell => cell.MaxBy(pixel => (strength[0, pixel.X, pixel.Y] + PointChoice.Flat)
                * (1 + PointChoice.Favour * Hash.Unit(Hash.At(Hash.Combine(Seed, pixel.Y), pixel.X)))));
        var points = list.Best(300).ToArray().Select(candidate => candidate.Place).ToHashSet();
        Assert.Equal(300, points.Count);
        Assert.Subset(best.ToHashSet(), points);
        Assert.Equal(strength.Samples.Count(value => value > 0), list.EdgePixels);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    public void Points_crowd_exactly_onto_an_edge_in_colour_or_in_alpha(int color, int alpha)
    {
        var picture = new PlainImage(
            new ImageShape(200, 200, 2, Wrap.None),
            (channel, x, _) => channel == 0 ? color * (x < 93 ? 1 : 0) : 1 - alpha * (x < 93 ? 1 : 0));
        var points = Drawn.From(picture, "\"points\": 200, \"blur\": 0").Points;

        // There are 25 rows of cells.
        Assert.InRange(points.Count(point => point.X == 93), 24, 25);
        Assert.InRange(points.Count(point => point.X > 100), 60, 120);
    }

    [Theory]
    [InlineData("mean", "None", 3)]
    [InlineData("mean", "Both", 4)]
    [InlineData("centroid", "X", 1)]
    public void A_triangle_takes_the_mean_of_the_pixels_whose_centres_it_holds(string sample, string wrap, int channels)
    {
        var picture = Speckled(new ImageShape(290, 30, channels, Enum.Parse<Wrap>(wrap)));
        foreach (var (shape, color) in Drawn.From(picture, $"\"points\": 1500, \"sample\": \"{sample}\"").Triangles)
        {
            var centroid = new Vertex(
                (int)Math.Floor(shape.Corners().Average(corner => corner.X)),
                (int)Math.Floor(shape.Corners().Average(corner => corner.Y)));
            var pixels = PixelsOf(shape.Bounds).Where(pixel => sample == "mean" && shape.Holds(pixel.X, pixel.Y))
                .DefaultIfEmpty(centroid).ToList();
            var alpha = pixels.Average(Opacity);
            Assert.Equal(alpha, color.Alpha, 1e-6);
            for (var channel = 0; channel < picture.Shape.ColorChannels; channel++)
            {
                var mean = pixels.Average(pixel => picture[channel, pixel.X, pixel.Y] * Opacity(pixel));
                Assert.Equal(mean, color.In(channel, channels) * alpha, 2e-6);
            }
        }

        double Opacity(Vertex pixel) => picture.Shape.HasAlpha ? picture[channels - 1, pixel.X, pixel.Y] : 1;
    }

    [Theory]
    [InlineData("fill", "None", 400)]
    [InlineData("fill", "Both", 3)]
    [InlineData("outlined", "X", 300)]
    [InlineData("wireframe", "Y", 30)]
    public void A_pixel_mixes_its_triangles_and_strokes_by_their_areas(string style, string wrap, int points)
    {
        var picture = Speckled(new ImageShape(270, 24, 3, Enum.Parse<Wrap>(wrap)));
        var stroke = style == "outlined" ? "\"strokeColor\": [1, 0, 0, 0.5]" : "";
        var drawn = Drawn.From(
            picture, $"\"points\": {points}, \"style\": \"{style}\", \"strokeWidth\": 1.7, \"background\": \"blue\", {stroke}");

        var expected = new double[3, 270, 24];
        foreach (var (shape, color) in drawn.Triangles)
        {
            var face = style == "wireframe" ? new Color(0, 0, 1) : color;
            var rim = style == "outlined" ? new Color((1 + color.Red) / 2, color.Green / 2, color.Blue / 2) : color;
            foreach (var (x, y) in PixelsOf(shape.Bounds.Intersect(picture.Shape.Bounds)))
            {
                var (whole, inner) = (shape.Covers(x, y), shape.Covers(x, y, 0.85));
                for (var channel = 0; channel < 3; channel++)
                {
                    expected[channel, x, y] += inner * face.In(channel, 3) + (whole - inner) * rim.In(channel, 3);
                }
            }
        }

        new PlainImage(picture.Shape, (channel, x, y) => expected[channel, x, y]).AssertMatches(drawn.Pixels, 1e-5);
    }

    [Theory]
    [InlineData(300, 70, 0.3, "None")]
    [InlineData(300, 70, 1, "Both")]
    [InlineData(40, 30, 0, "None")]
    [InlineData(40, 30, 12345 / 65535.0, "X")]
    [InlineData(40, 30, 7.5, "Y")]
    [InlineData(1, 1, 0.6, "None")]
    [InlineData(1, 1, 0.6, "Both")]
    public void A_flat_image_stays_flat_with_no_background_between_triangles(int width, int height, double level, string wrap)
    {
        var picture = new PlainImage(new ImageShape(width, height, 1, Enum.Parse<Wrap>(wrap)), (_, _, _) => level);
        picture.AssertMatches(Drawn.From(picture, "\"background\": \"red\"").Pixels, 2e-6 * Math.Max(1, level));
    }

    [Fact]
    public void A_transparent_image_stays_clear_or_shows_the_background()
    {
        var picture = new PlainImage(new ImageShape(40, 30, 4, Wrap.None), (channel, _, _) => channel == 3 ? 0 : 0.7);
        picture.Map(_ => 0).AssertMatches(Drawn.From(picture).Pixels, 0);
        new PlainImage(picture.Shape with { Channels = 3 }, (channel, _, _) => channel == 0 ? 1 : 0)
            .AssertMatches(Drawn.From(picture, "\"background\": \"red\"").Pixels, 1e-6);
    }

    [Fact]
    public void Samples_that_are_not_numbers_do_not_spread()
    {
        var picture = Speckled(new ImageShape(40, 30, 3, Wrap.None))
            .Map(value => value < 0.01 ? double.NaN : value > 0.99 ? double.PositiveInfinity : value);
        Assert.All(Drawn.From(picture, "\"points\": 50").Pixels.Samples, sample => Assert.True(double.IsFinite(sample)));
    }

    [Fact]
    public void More_points_than_pixels_are_capped_and_more_than_the_limit_are_refused()
    {
        var drawn = Drawn.From(Speckled(new ImageShape(9, 7, 1, Wrap.None)), "\"points\": 4000000");
        Assert.Equal(8 * 6, drawn.Points.Count);

        var refusal = TestJob.Refusal("""{ "op": "worley" }, { "op": "low-poly", "points": 4000001 }""");
        Assert.Equal("$.steps[1].points", refusal.Path);
        Assert.Contains("4000000", refusal.Message.Replace(",", "", StringComparison.Ordinal));
    }

    [Fact]
    public void Rate_gives_points_by_the_pixels_above_the_threshold()
    {
        // The step is above the threshold at three corners of each row.
        var picture = new PlainImage(new ImageShape(100, 100, 1, Wrap.None), (_, x, _) => x < 50 ? 0 : 1);
        Assert.InRange(Drawn.From(picture, "\"rate\": 0.1, \"blur\": 0").Points.Count, 28, 30);
        Assert.InRange(Drawn.From(picture, "\"rate\": 0.1, \"threshold\": 1").Points.Count, 0, 1);
    }

    [Fact]
    public void Gray_and_grain_do_what_they_say()
    {
        var picture = new PlainImage(new ImageShape(100, 100, 3, Wrap.None), (channel, _, _) => channel == 1 ? 1 : 0);
        var samples = Drawn.From(picture, "\"gray\": true, \"grain\": 0.1").Pixels.Samples.ToList();
        Assert.Equal(100 * 100, samples.Count);
        Assert.Equal(0.7152, samples.Average(), 0.002);
        Assert.Equal(0.6152, samples.Min(), 0.001);
        Assert.Equal(0.8152, samples.Max(), 0.001);
    }

    [Fact]
    public void The_next_frame_keeps_its_points_where_only_noise_has_changed()
    {
        var (first, second) = (PointsWithSquareAt(20, seed: 1), PointsWithSquareAt(26, seed: 2));
        Assert.False(first.SetEquals(second));
        first.RemoveWhere(point => point.X < 70);
        Assert.InRange(first.Count(second.Contains), 0.8 * first.Count, first.Count);

        static HashSet<Vertex> PointsWithSquareAt(int left, int seed)
        {
            var random = new Random(seed);
            var picture = new PlainImage(new ImageShape(240, 160, 3, Wrap.None), (channel, x, y) =>
                (x >= left && x < left + 30 && y is > 40 and < 70
                    ? 1
                    : 0.5 + 0.3 * Math.Tanh(9 * Math.Sin(x / 11.0 + channel) * Math.Cos(y / 9.0)))
                + (random.NextDouble() - 0.5) * 4 / 255);
            return Drawn.From(picture, "\"points\": 400").Points;
        }
    }

    [Fact]
    public void Rising_keyframes_only_add_points()
    {
        const string Keyed = """ "points": { "keys": { "0": 50, "5": 300 } } """;
        var picture = Speckled(new ImageShape(120, 90, 1, Wrap.None));
        Assert.ProperSubset(Drawn.From(picture, Keyed, 3).Points, Drawn.From(picture, Keyed, 2).Points);
    }

    private static PlainImage Speckled(ImageShape shape)
    {
        var random = new Random(7);
        return new PlainImage(shape, (_, _, _) => random.NextSingle());
    }

    private static IEnumerable<Vertex> PixelsOf(Rect area) =>
        from y in Enumerable.Range(area.Y, area.Height) from x in Enumerable.Range(area.X, area.Width) select new Vertex(x, y);
}
