using static RenderFarm.Tests.Filters.PlainImage;

namespace RenderFarm.Tests.Filters;

public sealed class MorphologyTests
{
    [Theory]
    [InlineData("dilate", "disc", 3.5, "both")]
    [InlineData("erode", "square", 2, "none")]
    [InlineData("edges", "diamond", 2, "x")]
    [InlineData("dilate", "diamond", 14, "y")]
    public void A_brush_matches_a_search_of_every_pixel_under_it(string method, string shape, double radius, string wrap)
    {
        var settings = $"{TestJob.Size(37, 11)}, \"wrap\": \"{wrap}\"";
        var source = Render(Mottle, settings);
        var steps = Enumerable.Range(-(int)radius, 2 * (int)radius + 1).ToArray();
        var expected = new PlainImage(source.Shape, (channel, x, y) =>
        {
            var under = from dx in steps from dy in steps where Covers(dx, dy) select source[channel, x + dx, y + dy];
            return method switch { "dilate" => under.Max(), "erode" => under.Min(), _ => under.Max() - under.Min() };
        });
        var step = $$"""{ "op": "morphology", "method": "{{method}}", "shape": "{{shape}}", "radius": {{radius}} }""";
        expected.AssertMatches(Render($"{Mottle}, {step}", settings), 1e-7);

        bool Covers(int dx, int dy) =>
            shape == "square" || (shape == "disc" ? double.Hypot(dx, dy) : Math.Abs(dx) + Math.Abs(dy)) <= radius;
    }

    [Theory]
    [InlineData("none", 0.5, 8)]
    [InlineData("x", 0.45, 16)]
    [InlineData("y", 0.45, 9)]
    [InlineData("both", 0.45, 8)]
    [InlineData("both", 0.45, 1000)]
    [InlineData("both", 0.97, 8)]
    [InlineData("both", 2, 8)]
    [InlineData("none", -1, 32)]
    public void The_largest_region_is_that_of_a_flood_fill(string wrap, double threshold, int tile)
    {
        const string Speckle = """{ "op": "fractal-noise", "gray": true, "maxBlock": 2, "filter": "box" }""";
        var settings = $"{TestJob.Size(64, 41)}, \"wrap\": \"{wrap}\", \"tile\": {tile}";
        var source = Render(Speckle, settings);
        var largest = Flood(source, threshold).MaxBy(region => region.Count) ?? [];
        var step = $$"""{ "op": "morphology", "method": "largest-region", "threshold": {{threshold}} }""";
        new PlainImage(source.Shape, (_, x, y) => largest.Contains((x, y)) ? source[0, x, y] : 0)
            .AssertMatches(Render($"{Speckle}, {step}", settings), 0);
    }

    /// <summary>Every region, in the order of their first pixels.</summary>
    private static IEnumerable<HashSet<(int, int)>> Flood(PlainImage image, double threshold)
    {
        var (shape, seen) = (image.Shape, new HashSet<(int, int)>());
        for (var start = 0; start < shape.Width * shape.Height; start++)
        {
            var region = new HashSet<(int, int)>();
            var pending = new Stack<(int X, int Y)>([(start % shape.Width, start / shape.Width)]);
            while (pending.TryPop(out var next))
            {
                var x = Borders.Source(next.X, shape.Width, shape.WrapsX);
                var y = Borders.Source(next.Y, shape.Height, shape.WrapsY);
                if (image[0, x, y] > threshold && seen.Add((x, y)))
                {
                    region.Add((x, y));
                    Array.ForEach([(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)], pending.Push);
                }
            }

            yield return region;
        }
    }
}
