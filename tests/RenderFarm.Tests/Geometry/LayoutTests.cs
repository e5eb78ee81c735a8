using static RenderFarm.Tests.Geometry.Pixels;

namespace RenderFarm.Tests.Geometry;

/// <summary>Crop, pad, flip and repeat, which move pixels and change none.</summary>
public sealed class LayoutTests
{
    private static readonly Dictionary<string, Layout> Layouts = new()
    {
        ["""{ "op": "crop", "x": 5, "y": "10%", "width": 9, "height": 4 }"""] = new(9, 4, Wrap.None, (x, y) => (x + 5, y + 2)),
        ["""{ "op": "crop", "anchor": "bottom", "width": 10, "height": 5 }"""] =
            new(10, 5, Wrap.None, (x, y) => (x + 10, y + 15)),
        ["""{ "op": "crop", "x": -307 }"""] = new(30, 20, Wrap.Both, (x, y) => ((x + 23) % 30, y)),
        ["""{ "op": "crop", "x": 7, "wrap": "none" }"""] = new(23, 20, Wrap.None, (x, y) => (x + 7, y)),
        ["""{ "op": "pad", "left": 2, "extend": true }"""] = new(32, 20, Wrap.Y, (x, y) => ((x + 28) % 30, y)),
        ["""{ "op": "flip" }"""] = new(30, 20, Wrap.Both, (x, y) => (x, 19 - y)),
        ["""{ "op": "flip", "direction": "horizontal" }"""] = new(30, 20, Wrap.Both, (x, y) => (29 - x, y)),
        ["""{ "op": "flip", "direction": "both" }"""] = new(30, 20, Wrap.Both, (x, y) => (29 - x, 19 - y)),
        ["""{ "op": "flip", "direction": "diagonal", "wrap": "x" }"""] = new(20, 30, Wrap.Y, (x, y) => (y, x)),
        ["""{ "op": "flip", "direction": "clockwise" }"""] = new(20, 30, Wrap.Both, (x, y) => (y, 19 - x)),
        ["""{ "op": "flip", "direction": "counterclockwise" }"""] = new(20, 30, Wrap.Both, (x, y) => (29 - y, x)),
        ["""{ "op": "repeat", "wrap": "none" }"""] = new(60, 40, Wrap.None, (x, y) => (x % 30, y % 20)),
        ["""{ "op": "repeat", "width": 70, "rows": 3 }"""] = new(70, 60, Wrap.Y, (x, y) => (x % 30, y % 20)),
    };

    public static TheoryData<string> Steps => [.. Layouts.Keys];

    [Theory]
    [MemberData(nameof(Steps))]
    public void Each_pixel_comes_from_its_place(string step)
    {
        var (width, height, wrap, from) = Layouts[step];
        Assert.Equal(new ImageShape(width, height, 3, wrap), ShapeOf($"{Clouds}, {step}", Job(30, 20)));

        using var source = TestJob.Render(Clouds, Job(30, 20));
        using var actual = TestJob.Render($"{Clouds}, {step}", Job(30, 20));
        AssertEach(actual, (channel, x, y) => source[channel, from(x, y).X, from(x, y).Y]);
    }

    [Fact]
    public void A_canvas_gains_the_channels_that_its_colour_needs()
    {
        const string Gray = """{ "op": "worley", "cell": 5 }""";
        using var source = TestJob.Render(Gray, Job(30, 20));
        using var actual = TestJob.Render(
            $$"""{{Gray}}, { "op": "pad", "width": 40, "top": 3, "color": [1, 0, 0, 0.5] }""", Job(30, 20));
        Assert.Equal((40, 23, 4), (actual.Width, actual.Height, actual.Channels));
        double[] color = [1, 0, 0, 0.5];
        AssertEach(
            actual,
            (channel, x, y) => x is < 5 or >= 35 || y < 3 ? color[channel] : channel == 3 ? 1 : source[0, x - 5, y - 3]);
    }

    [Theory]
    [InlineData("""{ "op": "crop", "x": 30, "wrap": "none" }""", "x")]
    [InlineData("""{ "op": "repeat", "columns": 1000000 }""", "columns")]
    [InlineData("""{ "op": "repeat", "rows": 2, "height": 50 }""", "rows")]
    [InlineData("""{ "op": "pad", "margin": 100000000, "top": 0, "bottom": 0 }""", "width")]
    [InlineData("""{ "op": "pad", "extend": true, "color": "red" }""", "color")]
    public void What_cannot_be_meant_is_refused(string step, string member) =>
        Assert.Equal($"$.steps[1].{member}", TestJob.Refusal($"{Clouds}, {step}", Job(30, 20)).Path);

    private sealed record Layout(int Width, int Height, Wrap Wrap, Func<int, int, (int X, int Y)> From);
}
