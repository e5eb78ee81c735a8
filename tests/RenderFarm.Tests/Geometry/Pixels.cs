namespace RenderFarm.Tests.Geometry;

/// <summary>A source to move about, and a way to say where its pixels should end up.</summary>
internal static class Pixels
{
    public const string Clouds = """{ "id": "noise", "op": "fractal-noise", "power": 0.5 }""";

    public static string Job(int width, int height, string wrap = "both") =>
        $"{TestJob.Size(width, height)}, \"wrap\": \"{wrap}\"";

    public static ImageShape ShapeOf(string steps, string settings) =>
        TestJob.Compile(TestJob.Text(steps, settings)).Steps[^1].Image.Shape;

    /// <param name="expected">The sample by channel, x and y.</param>
    public static void AssertEach(Tile actual, Func<int, int, int, double> expected, double tolerance = 0)
    {
        for (var index = 0; index < actual.Area.Pixels * actual.Channels; index++)
        {
            var (channel, pixel) = (index % actual.Channels, index / actual.Channels);
            var (x, y) = (actual.Area.X + pixel % actual.Width, actual.Area.Y + pixel / actual.Width);
            if (!(Math.Abs(expected(channel, x, y) - actual[channel, x, y]) <= tolerance))
            {
                Assert.Fail($"Channel {channel} at {x}, {y} is {actual[channel, x, y]} and not {expected(channel, x, y)}.");
            }
        }
    }
}
