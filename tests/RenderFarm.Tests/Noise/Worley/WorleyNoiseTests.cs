namespace RenderFarm.Tests.Noise.Worley;

public sealed class WorleyNoiseTests
{
    [Theory]
    [InlineData(2.5, 0)]
    [InlineData(0.5, 0)]
    [InlineData(9, 0.37)]
    public void Poisson_distances_have_their_known_means(double density, double z)
    {
        foreach (var (feature, mean) in new[] { ("f1", 0.5), ("f2", 0.75), ("f3", 0.9375), ("f4", 1.094) })
        {
            var members = string.Create(CultureInfo.InvariantCulture, $"""
                "points": "poisson", "density": {density}, "z": {z}, "feature": "{feature}",
                "cell": 1.7, "normalize": false
                """);
            Assert.Equal(mean, Render(members, TestJob.Size(600, 600)).Average() * Math.Sqrt(density), 0.005);
        }
    }

    [Theory]
    [MemberData(nameof(WorleySearchTests.Variants), MemberType = typeof(WorleySearchTests))]
    public void Normalized_features_fill_the_range_and_hardly_clip(string metric, int dimensions, bool poisson)
    {
        foreach (var feature in new[] { "f1", "f2", "f3", "f4", "f2-f1", "f1*f2", "id" })
        {
            var samples = Render(
                $"""
                "cell": 2.3, "feature": "{feature}", "metric": "{metric}", "dimensions": {dimensions},
                "points": "{(poisson ? "poisson" : "jittered")}"
                """,
                TestJob.Size(200, 200));
            Assert.InRange(samples.Min(), 0, 0.6);
            Assert.InRange(samples.Max(), 0.5, 1);
            Assert.InRange(samples.Count(sample => sample == 1), 0, samples.Length / 1000);
        }
    }

    [Fact]
    public void A_negative_weight_inverts_the_picture() => Assert.All(
        Render("").Zip(Render(""" "weights": [-3] """)), pair => Assert.Equal(1, pair.First + pair.Second, 1e-6));

    [Fact]
    public void With_no_jitter_the_points_are_at_the_cells_centres() => Assert.Equal(
        [2, 1, 2, 1, 0, 1, 2, 1, 2],
        Render(""" "cell": 3, "jitter": 0, "metric": "manhattan", "normalize": false """, TestJob.Size(3, 3))
            .Select(sample => Math.Round(sample * 3, 5)));

    [Theory]
    [InlineData("both")]
    [InlineData("none")]
    public void A_percentage_gives_the_same_picture_at_any_size(string wrap)
    {
        const string Step = """{ "op": "worley", "cell": "8%", "octaves": 3 }""";
        using var small = TestJob.Render(Step, $"{TestJob.Size(107, 60)}, \"wrap\": \"{wrap}\"");
        using var large = TestJob.Render(Step, $"{TestJob.Size(321, 180)}, \"wrap\": \"{wrap}\"");
        for (var index = 0; index < 107 * 60; index++)
        {
            var (y, x) = Math.DivRem(index, 107);
            Assert.Equal(small[0, x, y], large[0, 3 * x + 1, 3 * y + 1], 1e-5);
        }
    }

    [Theory]
    [InlineData(509, 251, 64)]
    [InlineData(509, 251, 9000)]
    [InlineData(100, 70, 45)]
    public void No_step_across_a_seam_is_more_than_a_pixel_of_distance(int width, int height, int cell)
    {
        var step = $$"""{ "op": "worley", "cell": {{cell}}, "feature": "f4", "normalize": false }""";
        using var tile = TestJob.Render(step, TestJob.Size(width, height));
        double Pixel(int size) => Math.Max(1, Math.Round((double)size / cell)) / size + 1e-6;
        Assert.All(Enumerable.Range(0, height), y => Assert.Equal(tile[0, 0, y], tile[0, width - 1, y], Pixel(width)));
        Assert.All(Enumerable.Range(0, width), x => Assert.Equal(tile[0, x, 0], tile[0, x, height - 1], Pixel(height)));
    }

    [Theory]
    [InlineData(""" "speed": 0.001 """)]
    [InlineData(""" "speed": -0.13, "points": "poisson", "octaves": 2, "octaveFactor": 1.7 """)]
    [InlineData(""" "speed": 0.001, "dimensions": 3 """)]
    [InlineData(""" "speed": -0.11, "dimensions": 3, "z": 4.5, "octaves": 2, "octaveFactor": 1.7 """)]
    [InlineData(""" "speed": { "keys": { "0": 0.01, "12": 0.1, "24": 0.01 } }, "dimensions": 3 """)]
    [InlineData(""" "speed": { "keys": { "0": 0.02, "6": 0.1, "18": -0.1, "24": 0.02 } } """)]
    [InlineData(""" "weights": [1, { "keys": { "0": 0, "12": 1, "24": 0 }, "ease": "smooth" }] """)]
    public void A_loop_closes_with_an_ordinary_step(string members)
    {
        var frames = Enumerable.Range(-1, 26)
            .Select(frame => Render($"\"cell\": 4, {members}", $"{TestJob.Size(160, 160)}, \"loop\": 24", frame))
            .ToList();
        var steps = frames.Zip(frames.Skip(1), Difference).ToList();
        Assert.Equal(frames[1], frames[25]);
        Assert.Equal(frames[0], frames[24]);
        Assert.InRange(steps.Min(), 1e-5, 0.1);
        Assert.InRange(steps[0], 0, steps[1..24].Max());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Speed_adds_to_z(int dimensions)
    {
        var moved = Render($"\"dimensions\": {dimensions}, \"z\": 1, \"speed\": 0.25", frame: 6);
        Assert.Equal(Render($"\"dimensions\": {dimensions}, \"z\": 2.5"), moved);
        Assert.InRange(Difference(Render($"\"dimensions\": {dimensions}, \"z\": 1"), moved), 0.05, 1);
    }

    [Theory]
    [InlineData("cell", "")]
    [InlineData("jitter", "")]
    [InlineData("z", "")]
    [InlineData("gain", "\"octaves\": 2")]
    [InlineData("octaveFactor", "\"octaves\": 2")]
    [InlineData("density", "\"points\": \"poisson\"")]
    [InlineData("exponent", "\"metric\": \"minkowski\"")]
    public void Keyframes_give_the_still_of_their_value(string name, string others)
    {
        var keyed = $$"""  "{{name}}": { "keys": { "0": 1, "8": {{(name == "jitter" ? 0 : 9)}} } }, {{others}}""";
        Assert.Equal(Render($"\"{name}\": {(name == "jitter" ? "0.5" : "5")}, {others}"), Render(keyed, frame: 4));
        Assert.True(TestJob.Compile(TestJob.Text(Step(keyed))).Steps[0].Image.IsAnimated);
    }

    [Fact]
    public void A_still_is_not_animated() =>
        Assert.False(TestJob.Compile(TestJob.Text(Step(""))).Steps[0].Image.IsAnimated);

    [Fact]
    public void Another_seed_gives_another_picture() =>
        Assert.InRange(Difference(Render(""), Render("\"seed\": 1")), 0.05, 1);

    [Theory]
    [InlineData(""" "octaves": 256, "gain": 16, "octaveFactor": 16, "speed": 100, "z": 1e6, "dimensions": 3 """)]
    [InlineData(""" "octaves": 256, "gain": 0, "cell": 268435456 """)]
    [InlineData(""" "metric": "minkowski", "exponent": 10, "points": "poisson", "density": 0.25, "feature": "f1*f2" """)]
    [InlineData(""" "metric": "minkowski", "exponent": 0.5, "points": "poisson", "density": 0.25, "dimensions": 3 """)]
    public void Extreme_values_give_a_picture(string members)
    {
        var samples = Render(members, TestJob.Size(20, 9), frame: 999_999);
        Assert.InRange(samples.Min(), 0, samples.Max() - 1e-3);
        Assert.InRange(samples.Max(), 0, 1);
    }

    [Fact]
    public void The_plan_gives_the_fitted_cells_and_the_speed_of_a_loop()
    {
        var step = Step(""" "octaves": 2, "dimensions": 3, "speed": 0.026 """);
        var job = TestJob.Compile(TestJob.Text(step, $"{TestJob.Size(600, 400)}, \"loop\": 100"));
        double[] Values(string name) => [.. job.Steps[0].Details["octaves"]!.AsArray().Select(octave =>
            Math.Round(double.Parse(octave![name]!.ToJsonString(), CultureInfo.InvariantCulture), 3))];
        Assert.Equal([9, 19], Values("columns"));
        Assert.Equal([6, 13], Values("rows"));
        Assert.Equal([66.667, 31.579], Values("cellWidth"));
        Assert.Equal([0.667, 0.333], Values("weight"));
        Assert.Equal([0.03, 0.025], Values("speed"));
    }

    [Theory]
    [InlineData(""" "octaves": 257 """, "octaves", "limit of 256")]
    [InlineData(""" "cell": 0 """, "cell", "pixels from 1")]
    [InlineData(""" "density": 4 """, "density", "poisson")]
    [InlineData(""" "jitter": 0.5, "points": "poisson" """, "jitter", "jittered")]
    [InlineData(""" "exponent": 4 """, "exponent", "minkowski")]
    [InlineData(""" "weights": [0, 0] """, "weights", "all be 0")]
    [InlineData(""" "weights": [1], "feature": "id" """, "weights", "only one")]
    [InlineData(""" "weights": [{ "keys": { "0": 1, "10": 2 } }] """, "weights", "cannot loop")]
    [InlineData(""" "z": { "keys": { "0": 1, "10": 2 } } """, "z", "cannot loop")]
    public void A_bad_value_is_refused_by_name(string members, string name, string cause)
    {
        var error = TestJob.Refusal(Step(members), "\"loop\": 10");
        Assert.Equal($"$.steps[0].{name}", error.Path);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    private static string Step(string members) => $$"""{ "op": "worley", {{members}} }""";

    private static float[] Render(string members, string? settings = null, int frame = 0)
    {
        using var tile = TestJob.Render(Step(members), settings ?? TestJob.Size(200, 130), frame);
        return tile.Samples();
    }

    private static double Difference(float[] first, float[] second) =>
        first.Zip(second, (a, b) => Math.Abs(a - b)).Average();
}
