using RenderFarm.Tests.Filters;
using static RenderFarm.Tests.Filters.PlainImage;

namespace RenderFarm.Tests.Colors;

public sealed class ColorTests
{
    private const string Cells = """{ "id": "cells", "op": "worley", "cell": 9 }""";

    private static readonly Dictionary<string, Func<double, double, double>> Modes = new()
    {
        ["mix"] = (_, b) => b,
        ["over"] = (_, b) => b,
        ["add"] = (a, b) => a + b,
        ["subtract"] = (a, b) => a - b,
        ["difference"] = (a, b) => Math.Abs(a - b),
        ["multiply"] = (a, b) => a * b,
        ["screen"] = (a, b) => 1 - (1 - a) * (1 - b),
        ["hard-light"] = (a, b) => b < 0.5 ? 2 * a * b : 1 - 2 * (1 - a) * (1 - b),
        ["overlay"] = (a, b) => a < 0.5 ? 2 * a * b : 1 - 2 * (1 - a) * (1 - b),
        ["min"] = Math.Min,
        ["max"] = Math.Max,
    };

    public static TheoryData<string> ModeNames => [.. Modes.Keys];

    [Theory]
    [MemberData(nameof(ModeNames))]
    public void Gray_blends_with_colour_by_the_formula_through_a_mask(string mode)
    {
        var (gray, color, disc) = (Render(Cells, Small), Render(Mottle, Small), Render(Disc, Small));
        var expected = new PlainImage(color.Shape, (channel, x, y) =>
            double.Lerp(gray[0, x, y], Modes[mode](gray[0, x, y], color[channel, x, y]), 0.75 * disc[1, x, y]));
        var blend = $""" "op": "blend", "with": "noise", "mode": "{mode}", "amount": 0.75, "mask": "disc" """;
        expected.AssertMatches(After($"{Disc}, {Mottle}, {Cells}", blend), 1e-6);
    }

    [Fact]
    public void Dividing_by_black_gives_black()
    {
        const string Steps = """
            { "id": "by", "op": "constant", "color": [0.25, 0, 2] }, { "op": "constant", "color": 0.5 },
            { "op": "blend", "with": "by", "mode": "divide" }
            """;
        Assert.Equal([2f, 0, 0.25f], Render(Steps, TestJob.Size(1, 1)).Samples.Select(v => (float)v));
    }

    [Theory]
    [InlineData("over", new[] { 1 / 3f, 0, 2 / 3f, 0.75f })]
    [InlineData("mix", new[] { 0.5f, 0, 0.5f, 0.5f })]
    [InlineData("add", new[] { 1f, 0, 0.5f, 0.5f })]
    public void Half_clear_blue_on_half_clear_red_has_the_known_colour(string mode, float[] expected)
    {
        var steps = $$"""
            { "id": "blue", "op": "constant", "color": [0, 0, 1, 0.5] }, { "op": "constant", "color": [1, 0, 0, 0.5] },
            { "op": "blend", "with": "blue", "mode": "{{mode}}" }
            """;
        Assert.Equal(
            expected, Render(steps, TestJob.Size(1, 1)).Samples.Select(v => (float)v), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [InlineData(""" "op": "blend", "with": "tiny" """, "with")]
    [InlineData(""" "op": "blend", "with": "noise", "mask": "tiny" """, "mask")]
    [InlineData(""" "op": "channels", "green": "tiny.red" """, "green")]
    public void A_step_of_another_size_is_refused_with_both_sizes(string step, string member)
    {
        var error = TestJob.Refusal(
            $$"""{ "id": "tiny", "op": "constant", "width": 4, "height": 3 }, {{Mottle}}, { {{step}} }""", Small);
        Assert.Equal($"$.steps[2].{member}", error.Path);
        Assert.Contains("is 4×3 and the input is 45×31", error.Message);
    }

    [Theory]
    [InlineData(""" "angle": 0 """, new[] { 0, 0.25, 0.5, 0.75, 1 })]
    [InlineData(""" "angle": 180, "colors": [0, 1, 0.5] """, new[] { 0.5, 0.75, 1, 0.5, 0 })]
    [InlineData(""" "angle": 0, "positions": [0.25, 0.75] """, new[] { 0, 0, 0.5, 1, 1 })]
    [InlineData(""" "angle": 0, "colors": [0, 1, 0.5], "stepped": true """, new[] { 0, 0, 1, 0.5, 0.5 })]
    [InlineData(""" "angle": 0, "positions": [0, 0.25], "stepped": true """, new[] { 0.0, 1, 1, 1, 1 })]
    [InlineData(""" "angle": 0, "repeats": 2 """, new[] { 0, 0.5, 1, 0.5, 1 })]
    [InlineData(""" "angle": 0, "repeats": 2, "mirror": true """, new[] { 0, 0.5, 1, 0.5, 0 })]
    [InlineData(""" "shape": "radial", "radius": 2 """, new[] { 1, 0.5, 0, 0.5, 1 })]
    public void A_gradient_has_its_stops_where_they_are_put(string members, double[] expected) =>
        Assert.Equal(expected, Render($$"""{ "op": "gradient", {{members}} }""", TestJob.Size(5, 1)).Samples);

    [Fact]
    public void A_gradient_runs_down_by_default() =>
        Assert.Equal([0, 0.5, 1, 0, 0.5, 1], Render("""{ "op": "gradient" }""", TestJob.Size(2, 3)).Samples);

    [Theory]
    [InlineData(40, 1)]
    [InlineData(3, 12)]
    public void A_ramp_looks_gray_up_along_another_step(int width, int height)
    {
        var strip = $$"""{ "id": "strip", "op": "fractal-noise", "width": {{width}}, "height": {{height}} }""";
        var (colors, gray) = (Render(strip, Small), Render(Cells, Small));
        var expected = new PlainImage(gray.Shape with { Channels = 3 }, (channel, x, y) =>
        {
            var place = Math.Clamp(gray[0, x, y], 0, 1) * (Math.Max(width, height) - 1);
            return double.Lerp(Stop(channel, (int)place), Stop(channel, (int)place + 1), place % 1);
        });
        expected.AssertMatches(After($"{strip}, {Cells}", """ "op": "ramp", "with": "strip" """), 1e-5);

        double Stop(int channel, int stop) => width > height ? colors[channel, stop, 0] : colors[channel, 1, stop];
    }

    [Theory]
    [InlineData("[0, 0.5, 1]", "one for each of the 2 colours")]
    [InlineData("[0.6, 0.5]", "rising order")]
    public void Positions_that_do_not_fit_the_colours_are_refused(string positions, string cause) =>
        Assert.Contains(cause, TestJob.Refusal($$"""{ "op": "gradient", "positions": {{positions}} }""").Message);

    [Theory]
    [InlineData(""" "red": ".blue", "blue": "other" """, new[] { 0.75, 0.5, 0.125, 0.5 })]
    [InlineData(""" "alpha": 1 """, new[] { 0.25, 0.5, 0.75 })]
    [InlineData(""" "gray": "first.ALPHA" """, new[] { 0.5 })]
    [InlineData(""" "input": "other", "alpha": "first.red" """, new[] { 0.125, 0.25 })]
    [InlineData(""" "input": "other", "green": 1 """, new[] { 0.125, 1, 0.125 })]
    public void Channels_are_picked_from_steps_the_input_and_numbers(string members, double[] expected)
    {
        var steps = $$"""
            { "id": "other", "op": "constant", "color": 0.125 },
            { "id": "first", "op": "constant", "color": [0.25, 0.5, 0.75, 0.5] }, { "op": "channels", {{members}} }
            """;
        Assert.Equal(expected, Render(steps, TestJob.Size(1, 1)).Samples);
    }
}
