using RenderFarm.Algorithms;
using RenderFarm.Algorithms.BlueNoise.Sequential;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Tests.Dither;

public sealed class OrderedDitherTests
{
    private const string Noise = """{ "id": "noise", "op": "fractal-noise", "power": 0.7 }""";

    [Fact]
    public void A_two_by_two_matrix_gives_the_published_pattern()
    {
        int[] image = [0, 2, 1, 3, 1, 2, 2, 1, 2, 0, 2, 0, 0, 0, 3, 3, 3, 1, 2, 2, 3, 2, 0, 2, 1];
        float[] expected = [0, 1, 0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 0, 1, 1, 0, 1, 0];
        Assert.Equal(expected, Dithered(5, 5, 1, (_, x, y) => image[5 * y + x] / 4f, "\"matrix\": [[2, 1], [3, 0]]"));
    }

    [Theory]
    [InlineData("\"mask\": \"Bayer\", \"maskSize\": 4")]
    [InlineData("\"matrix\": [[1, 9, 3, 11], [13, 5, 15, 7], [4, 12, 2, 10], [16, 8, 14, 6]]")]
    [InlineData("\"matrix\": [[0, 80, 20, 100], [120, 40, 140, 60], [30, 110, 10, 90], [999, 70, 130, 50]]")]
    public void Bayer_and_any_numbering_of_its_matrix_light_pixels_in_the_known_order(string mask)
    {
        int[] ranks = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
        for (var lit = 0; lit <= 16; lit++)
        {
            Assert.Equal(ranks.Select(rank => rank < lit ? 1f : 0), Dithered(4, 4, 1, (_, _, _) => lit / 16f, mask));
        }
    }

    [Theory]
    [InlineData(2, false, false)]
    [InlineData(2, true, true)]
    [InlineData(3, false, true)]
    [InlineData(7, true, false)]
    [InlineData(7, true, true)]
    public void Pixels_equal_a_plain_search_of_the_levels(int levels, bool color, bool linear)
    {
        const string Mask =
            """{ "id": "mask", "op": "blue-noise", "width": 20, "height": 13, "channels": 3, "wrap": "none" }""";
        var step =
            $$"""{ "op": "dither", "mask": "mask", "levels": {{levels}}, "color": "{{color}}", "linear": "{{linear}}" }""";
        using var source = TestJob.Render(Noise, TestJob.Size(70, 45));
        using var mask = TestJob.Render(Mask);
        using var result = TestJob.Render($"{Mask}, {Noise}, {step}", TestJob.Size(70, 45));

        Assert.Equal(color ? 3 : 1, result.Channels);
        foreach (var (index, actual) in result.Samples().Index())
        {
            var (channel, x, y) = (index / (70 * 45), index % 70, index / 70 % 45);
            double Tone(int of) => Light(Math.Clamp(source[of, x, y], 0, 1), linear);
            var tone = color ? Tone(channel) : 0.2126 * Tone(0) + 0.7152 * Tone(1) + 0.0722 * Tone(2);

            // The threshold is the middle of a rank's step. Within rounding of it, either level is right.
            var threshold = mask[channel, x % 20, y % 13] + 0.5 / (20 * 13);
            Assert.InRange(actual, Plain(tone, threshold + 1e-4), Plain(tone, threshold - 1e-4));
        }

        float Plain(double tone, double threshold) => Enumerable.Range(0, levels - 1).Count(level =>
            tone > double.Lerp(Light(level / (levels - 1.0), linear), Light((level + 1) / (levels - 1.0), linear), threshold))
            / (levels - 1f);
    }

    [Theory]
    [InlineData("blue-noise", 2, false)]
    [InlineData("blue-noise", 2, true)]
    [InlineData("blue-noise", 5, true)]
    [InlineData("bayer", 4, false)]
    public void A_flat_tone_keeps_its_mean(string mask, int levels, bool linear)
    {
        foreach (var tone in (float[])[0.02f, 0.3f, 0.5f, 0.97f])
        {
            var dots = Dithered(
                64, 64, 1, (_, _, _) => tone, $"\"mask\": \"{mask}\", \"levels\": {levels}, \"linear\": \"{linear}\"");
            Assert.Equal(Light(tone, linear), dots.Average(dot => Light(dot, linear)), tolerance: 0.001);
        }
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(256, false)]
    [InlineData(256, true)]
    [InlineData(65536, false)]
    [InlineData(65536, true)]
    public void An_image_that_has_only_the_levels_is_unchanged(int levels, bool linear)
    {
        float Level(int index) => index % levels / (levels - 1f);
        var result = Dithered(256, 256, 1, (_, x, y) => Level(256 * y + x), $"\"levels\": {levels}, \"linear\": \"{linear}\"");
        Assert.Equal(Enumerable.Range(0, 256 * 256).Select(Level), result);
    }

    [Fact]
    public void Samples_out_of_range_become_black_or_white()
    {
        float[] samples = [-3, 7, float.NaN, float.PositiveInfinity];
        Assert.Equal([0, 1, 0, 1], Dithered(4, 1, 1, (_, x, _) => samples[x], ""));
    }

    [Theory]
    [InlineData(true, 4)]
    [InlineData(false, 2)]
    public void Alpha_passes_through(bool color, int channels)
    {
        var result = Dithered(8, 8, 4, (_, _, _) => 0.3f, $"\"color\": \"{color}\", \"linear\": true");
        Assert.Equal(channels * 64, result.Length);
        Assert.Equal([0, 1], result[..^64].Distinct().Order());
        Assert.All(result[^64..], alpha => Assert.Equal(0.3f, alpha));
    }

    [Theory]
    [InlineData("both", 300, 257)]
    [InlineData("x", 300, 256)]
    [InlineData("none", 256, 256)]
    public void The_blue_noise_divides_a_wrapped_axis(string wrap, int width, int height)
    {
        var job = TestJob.Text($$"""{{Noise}}, { "op": "dither" }""", $"{TestJob.Size(900, 257)}, \"wrap\": \"{wrap}\"");
        var details = TestJob.Compile(job).Steps[1].Details;
        Assert.Equal((width, height), ((int?)details["maskWidth"], (int?)details["maskHeight"]));
    }

    [Fact]
    public void A_sequence_computes_its_mask_once()
    {
        const string Steps = """{ "op": "worley", "speed": 0.1 }, { "op": "dither" }""";
        var job = TestJob.Text(Steps, $"{TestJob.Size(40, 30)}, \"frames\": \"1-12\"", "#.png");
        using var folder = new TempFolder();
        var document = JobText.Parse(System.Text.Encoding.UTF8.GetBytes(job), Limits.Default, []);
        var plan = Planner.Plan(document, JobEnvironment.Standard, new LocalOutputFolder(folder.Path), []);
        var census = TaskCensus.Of(plan);

        Assert.Equal(1, census[Assert.Single(plan.Graph.Stages.OfType<RankingChain>())]);
        Assert.Equal(census.Total, ShuffledFarm.Render(job, folder));
    }

    [Theory]
    [InlineData("\"matrix\": [[0, 1], [2]]", "matrix", "row 2 has 1")]
    [InlineData("\"matrix\": []", "matrix", "must be a list")]
    [InlineData("\"matrix\": [[0, 0.5]]", "matrix[0][1]", "whole number")]
    [InlineData("\"matrix\": [[0]], \"mask\": \"bayer\"", "matrix", "one of the two")]
    [InlineData("\"levels\": 1", "levels", "from 2")]
    [InlineData("\"mask\": \"bayer\", \"maskSize\": 6", "maskSize", "power of two")]
    [InlineData("\"mask\": \"noise\", \"maskSize\": 8", "maskSize", "size of its own")]
    [InlineData("\"mask\": \"nose\"", "mask", "no step has the id")]
    [InlineData("\"mask\": \"bluenoise\"", "mask", "blue-noise")]
    public void Bad_values_are_refused_by_name(string settings, string parameter, string reason)
    {
        var refusal = TestJob.Refusal($$"""{{Noise}}, { "op": "dither", {{settings}} }""");
        Assert.Equal($"$.steps[1].{parameter}", refusal.Path);
        Assert.Contains(reason, refusal.Message);
    }

    private static double Light(double value, bool linear) =>
        !linear ? value : value <= 0.04045 ? value / 12.92 : Math.Pow((value + 0.055) / 1.055, 2.4);

    private static float[] Dithered(int width, int height, int channels, Func<int, int, int, float> sample, string settings)
    {
        var catalogue = new Catalogue([.. Catalogue.Standard.Operations, new Given(channels, sample)]);
        using var result = TestJob.Render(
            $$"""{ "op": "given" }, { "op": "dither", {{settings}} }""",
            TestJob.Size(width, height),
            environment: JobEnvironment.Standard with { Catalogue = catalogue });
        return result.Samples();
    }

    private sealed class Given(int channels, Func<int, int, int, float> sample)
        : Operation("given", OperationKind.Generator, "")
    {
        public override IReadOnlyList<Parameter> Parameters => [];

        public override ImageNode Build(StepContext step) => new GivenImage(step.Shape(channels), sample);
    }

    private sealed class GivenImage(ImageShape shape, Func<int, int, int, float> sample) : ImageNode(shape, [])
    {
        public override void Render(Evaluator evaluator, Tile target)
        {
            for (var index = 0; index < target.Area.Pixels * target.Channels; index++)
            {
                var (pixel, channel) = Math.DivRem(index, target.Channels);
                var (x, y) = (target.Area.X + pixel % target.Width, target.Area.Y + pixel / target.Width);
                target[channel, x, y] = sample(channel, x, y);
            }
        }
    }
}
