using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage.Inputs;

namespace RenderFarm.Tests.Previews;

public sealed class ShrinkageTests
{
    private const string Cells = """{ "op": "worley", "cell": 100 }""";

    /// <summary>The same job at a smaller size, which is what a preview must improve on, is far off in each.</summary>
    [Theory]
    [InlineData("""{ "op": "fractal-noise", "gray": true, "power": 1 }""")]
    [InlineData("""{ "op": "fractal-noise", "minBlock": 7, "maxBlock": 90, "weights": [1, 5, 2], "dx": 40 }""")]
    [InlineData("""{ "op": "fractal-noise", "octave": 5 }""")]
    [InlineData("""{ "op": "fractal-noise", "power": 1, "each": [{ "op": "blur", "sigma": 9 }] }""")]
    [InlineData("""{ "op": "worley" }""")]
    [InlineData(Cells + """, { "op": "blur", "sigma": { "keys": { "0": 4, "2": 30 } } }""")]
    [InlineData(Cells + """, { "op": "crop", "x": 100, "y": 50, "width": 300, "height": 200 }""")]
    [InlineData(Cells + """, { "op": "perspective", "to": [[50, 0], [550, 40], [600, 400], [0, 400]] }""")]
    public void A_preview_looks_like_its_job_made_smaller(string steps)
    {
        using var preview = TestJob.Render(steps, TestJob.Size(600, 400), frame: 1, environment: At(0.3));
        var resize = $$""", { "op": "resize", "width": {{preview.Width}}, "height": {{preview.Height}} }""";
        using var job = TestJob.Render(steps + resize, TestJob.Size(600, 400), frame: 1);
        using var small = TestJob.Render(steps + resize, TestJob.Size(180, 120), frame: 1);

        Assert.InRange(Difference(preview, job), 0, 0.03);
        Assert.InRange(Difference(small, job), 0.08, 1);
    }

    [Fact]
    public void Fractal_noise_keeps_the_grids_and_weights_of_the_job_and_drops_the_finest()
    {
        var job = TestJob.Text("""{ "op": "fractal-noise" }""", TestJob.Size(600, 400));
        var octaves = TestJob.Compile(job, At(0.137)).Steps[0].Details["octaves"]!.AsArray();

        Assert.Equal(
            ["75×50", "38×25", "19×13", "9×6", "5×3", "2×2"],
            octaves.Select(octave => $"{octave!["width"]}×{octave["height"]}"));
        Assert.All(octaves, octave => Assert.Equal(1 / 9.0, (double)octave!["weight"]!, precision: 9));
    }

    [Fact]
    public void Noise_that_is_all_finer_than_the_preview_still_shows_its_grain()
    {
        using var preview = TestJob.Render(
            """{ "op": "fractal-noise", "maxBlock": 4 }""", TestJob.Size(100_000, 100_000), environment: At(0.00064));

        Assert.Equal(64, preview.Width);
        Assert.InRange(preview.Samples().Max() - preview.Samples().Min(), 0.9, 1.1);
    }

    [Fact]
    public void The_default_Turing_radii_shrink_too()
    {
        var scales =
            TestJob.Compile(TestJob.Text("""{ "op": "turing" }"""), At(0.25)).Steps[0].Details["scales"]!.AsArray();

        Assert.Equal([50, 10, 5, 3, 2], scales.Select(scale => (int)scale!["inhibitor"]!));
    }

    [Fact]
    public void A_preview_shares_no_key_with_a_job_of_its_size()
    {
        string Key(int side, double scale) =>
            TestJob.Compile(TestJob.Text(Cells, TestJob.Size(side, side)), At(scale)).Steps[0].Image.Key;

        Assert.Distinct([Key(256, 1), Key(512, 0.5), Key(1024, 0.25)]);
    }

    private static JobEnvironment At(double scale) =>
        JobEnvironment.Standard with { Scale = scale, Inputs = ImageInputs.Local("") };

    private static double Difference(Tile first, Tile second) =>
        Math.Sqrt(first.Samples().Zip(second.Samples(), (a, b) => (a - b) * (a - b)).Average());
}
