using static RenderFarm.Tests.Geometry.Pixels;

namespace RenderFarm.Tests.Geometry;

public sealed class PlotTests
{
    [Fact]
    public void A_pixel_is_covered_by_its_distance_from_the_curve()
    {
        using var row = TestJob.Render(Clouds, Job(21, 1));
        using var actual = TestJob.Render($$"""{{Clouds}}, { "op": "graph", "height": 18, "thickness": 2 }""", Job(21, 1));
        AssertEach(actual, (channel, x, y) => Math.Clamp(1.5 - Distance(channel, x, y), 0, 1), 0.03);

        double Distance(int channel, int x, int y) => Enumerable.Range(-800, 1600).Select(step => x + step / 400.0)
            .Min(at => double.Hypot(at - x, y - 17 * (1 - Value(channel, at))));

        double Value(int channel, double at) =>
            double.Lerp(row[channel, (int)(at + 21) % 21, 0], row[channel, (int)(at + 22) % 21, 0], at + 21 - (int)(at + 21));
    }

    [Fact]
    public void One_row_gets_a_canvas_to_be_seen_on() =>
        Assert.Equal(new ImageShape(600, 256, 3, Wrap.X), ShapeOf($$"""{{Clouds}}, { "op": "graph" }""", Job(600, 1)));

    [Fact]
    public void A_row_that_is_not_there_is_refused() =>
        Assert.Equal("$.steps[1].row", TestJob.Refusal($$"""{{Clouds}}, { "op": "graph", "row": 1 }""", Job(600, 1)).Path);
}
