using RenderFarm.Algorithms.Turing;

namespace RenderFarm.Tests.Turing;

public sealed class TuringTests
{
    private const string TwoScales = """
        "scales": [{ "activator": 4, "inhibitor": 9, "step": 0.05, "weight": 2 }, { "activator": 1, "inhibitor": 2, "step": 0.02 }]
        """;

    [Fact]
    public void Colours_mixed_from_shares_are_those_that_drift_one_iteration_at_a_time()
    {
        const string Colored = """
            "op": "turing", "seed": 3, "iterations": 40, "scales": [
                { "activator": 6, "inhibitor": 12, "color": "#f80" }, { "activator": 3, "inhibitor": 6, "color": "#04c" },
                { "activator": 2, "inhibitor": 4, "color": "#000" }, { "activator": 1, "inhibitor": 2 }]
            """;

        // A pattern that starts from an input carries red, green and blue. This one starts as the other does.
        var drifted = TestJob.Render(
            $$"""{ "id": "white", "op": "constant", "color": 1 }, { {{Colored}}, "input": "white", "noise": 1 }""",
            TestJob.Size(45, 37)).Samples();
        var mixed = TestJob.Render($"{{ {Colored} }}", TestJob.Size(45, 37)).Samples();

        Assert.InRange(drifted.Zip(mixed, (a, b) => Math.Abs(a - b)).Max(), 0, 0.002);
    }

    [Theory]
    [InlineData("box", true, 37, 23)]
    [InlineData("box", false, 37, 23)]
    [InlineData("disc", true, 37, 23)]
    [InlineData("box", true, 7, 5)]
    [InlineData("box", true, 530, 9)]
    [InlineData("box", true, 9, 270)]
    public void An_iteration_equals_its_plain_twin(string kernel, bool wraps, int width, int height)
    {
        // The pattern is chaotic, so each iteration starts from the real one's last, and near ties may go either way.
        var settings = $"{TestJob.Size(width, height)}, \"wrap\": \"{(wraps ? "both" : "none")}\"";
        var step = Step($""" {TwoScales}, "kernel": "{kernel}", "iterationsPerFrame": 1 """);
        foreach (var frame in (int[])[0, 20])
        {
            var before = Array.ConvertAll(TestJob.Render(step, settings, frame).Samples(), value => 2.0 * value - 1);
            double Mean(int at, int radius) => (
                from dy in Enumerable.Range(-radius, 2 * radius + 1)
                from dx in Enumerable.Range(-radius, 2 * radius + 1)
                where kernel == "box" || dx * dx + dy * dy <= radius * radius + radius
                select before[Borders.Source(at / width + dy, height, wraps) * width
                    + Borders.Source(at % width + dx, width, wraps)]).Average();

            var gaps = before
                .Select((_, at) => (Wide: 2 * (Mean(at, 4) - Mean(at, 9)), Fine: Mean(at, 1) - Mean(at, 2)))
                .ToArray();
            var stepped = before.Zip(gaps, (value, gap) =>
                value + (Math.Abs(gap.Wide) <= Math.Abs(gap.Fine)
                    ? Math.CopySign(0.05, gap.Wide)
                    : Math.CopySign(0.02, gap.Fine))).ToArray();
            var (least, greatest) = (stepped.Min(), stepped.Max());
            var actual = TestJob.Render(step, settings, frame + 1).Samples();
            var clear = Enumerable.Range(0, actual.Length).Where(at =>
                Math.Min(
                    Math.Abs(Math.Abs(gaps[at].Wide) - Math.Abs(gaps[at].Fine)),
                    Math.Min(Math.Abs(gaps[at].Wide), Math.Abs(gaps[at].Fine))) > 2e-4).ToList();

            Assert.InRange(clear.Count, 0.9 * actual.Length, actual.Length);

            // A state is rounded to a 16384th, and the picture is half its range.
            var rounding = 0.5 / ShortSamples.One + 1e-6;
            Assert.All(clear, at => Assert.Equal((stepped[at] - least) / (greatest - least), actual[at], rounding));
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    [InlineData(4000)]
    public void Windows_of_any_size_are_a_few_boxes_with_the_right_spread(int radius)
    {
        var (box, disc) = (radius * (radius + 1.0) / 3, (radius + 0.5) * (radius + 0.5) / 4);
        foreach (var (shape, variance) in
            ((WindowShape, double)[])[(WindowShape.Box, box), (WindowShape.Disc, disc), (WindowShape.Gaussian, box)])
        {
            var window = MeanWindow.Of(shape, radius);
            Assert.InRange(window.Boxes.Length, 1, 16);
            Assert.Equal(1, window.Boxes.Sum(part => part.Weight * part.Area), 1e-12);
            Assert.Equal(
                1,
                window.Boxes.Sum(part => part.Weight * part.Area * part.HalfWidth * (part.HalfWidth + 1.0) / 3) / variance,
                0.1);
            Assert.InRange(window.Boxes.Max(part => part.Area) * ((1L << window.SampleBits) - 1), 1, int.MaxValue);
        }
    }

    [Fact]
    public void A_window_whose_fine_sum_would_overflow_is_still_exact()
    {
        var (region, window) = (new Rect(-700, -700, 1402, 1401), MeanWindow.Of(WindowShape.Box, 700));
        using var white = Tile.Rent(region, 1);
        white.Fill(1);
        using var table = new SummedArea(new Rect(0, 0, 2, 1), 700, window.SampleBits, white.View, new Rescale(-1, 1));
        var means = new float[16];
        table.MoveDownTo(1);
        table.Mean(window, 0, 0, 2, means);
        Assert.Equal(1, means[1], 1e-6);
    }

    [Fact]
    public void Quarter_turns_are_exact_and_sixth_turns_are_close()
    {
        using var four = TestJob.Render(
            Step($""" {TwoScales}, "symmetry": 4, "iterations": 30, "color": true """), TestJob.Size(64, 64));
        Assert.All(
            Enumerable.Range(0, 64 * 64),
            at => Assert.Equal(four[at % 3, at % 64, at / 64], four[at % 3, 63 - at / 64, at % 64]));

        using var six = TestJob.Render(Step($""" {TwoScales}, "symmetry": 6, "iterations": 30 """), TestJob.Size(129, 129));
        float At(int radius, double turns) =>
            six[
                0,
                (int)Math.Round(64 + radius * Math.Cos(Math.Tau * turns)),
                (int)Math.Round(64 + radius * Math.Sin(Math.Tau * turns))];
        double Difference(double turns) => Enumerable.Range(0, 2000)
            .Average(at => Math.Abs(At(20 + at % 40, at / 97.0) - At(20 + at % 40, at / 97.0 + turns)));
        Assert.InRange(Difference(1 / 6.0), 0, Difference(1 / 12.0) / 4);
    }

    [Fact]
    public void Frames_in_any_order_equal_stills_with_as_many_iterations()
    {
        using var folder = new TempFolder();
        var settings = $"{TestJob.Size(40, 30)}, \"frames\": \"20-1:-10\", \"tile\": 16";
        ShuffledFarm.Render(TestJob.Text(Step($""" {TwoScales}, "iterationsPerFrame": 3 """), settings, "#.png"), folder);
        ShuffledFarm.Render(
            TestJob.Text(Step($""" {TwoScales}, "iterations": 39 """), TestJob.Size(40, 30), "still.png"), folder);
        Assert.Equal(File.ReadAllBytes(folder["still.png"]), File.ReadAllBytes(folder["13.png"]));
    }

    [Fact]
    public void The_ladder_has_the_radii_and_steps_of_its_formula()
    {
        var scales = TestJob.Compile(
            TestJob.Text(Step(""" "levels": 4, "base": 2.5, "stepScale": 0.1, "stepOffset": 0.2 """)))
            .Steps[0].Details["scales"];
        Assert.Equal(["6 15", "2 6", "1 2"], scales?.AsArray().Select(scale => $"{scale?["activator"]} {scale?["inhibitor"]}"));
        Assert.Equal(Math.Log(6) * 0.1 + 0.2, (float?)scales?[0]?["step"] ?? 0, 1e-6);
    }

    [Fact]
    public void A_symmetry_that_cannot_tile_turns_wrapping_off() =>
        Assert.Equal(Wrap.None, TestJob.Compile(TestJob.Text(Step(""" "symmetry": 3 """))).Steps[0].Image.Shape.Wrap);

    [Theory]
    [InlineData(
        """ "scales": [{ "activator": 5, "inhibitor": 5 }] """,
        "",
        "$.steps[0].scales[0].inhibitor", "larger than its activator")]
    [InlineData(""" "levels": 20 """, "", "$.steps[0].levels", "limit of 4000")]
    [InlineData($""" {TwoScales}, "base": 2 """, "", "$.steps[0].base", "no effect")]
    [InlineData(""" "symmetry": 3 """, """ "wrap": "both" """, "$.steps[0].symmetry", "cannot wrap")]
    [InlineData("", """ "frames": "-1-3" """, "$.frames", "no frame -1")]
    [InlineData("", """ "frames": "999999999" """, "$.frames", "limit of 100000")]
    [InlineData("", """ "loop": 10 """, "$.loop", "cannot loop")]
    public void What_cannot_be_grown_is_refused(string parameters, string settings, string path, string cause)
    {
        var error = TestJob.Refusal(Step(parameters), settings);
        Assert.Equal(path, error.Path);
        Assert.Contains(cause, error.Message);
    }

    private static string Step(string parameters) => $$"""{ "op": "turing", {{parameters}} }""";
}
