using RenderFarm.Algorithms.BlueNoise.Sequential;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;

namespace RenderFarm.Tests.BlueNoise;

public sealed class BlueNoiseMaskTests
{
    public static TheoryData<string> Methods => ["classic", "simple", "parallel"];

    [Theory]
    [InlineData("classic", 256, 0.162)]
    [InlineData("simple", 256, 0.21)]
    [InlineData("parallel", 512, 0.17)]
    public void Low_frequencies_are_weak_at_every_threshold_and_no_pattern_shows(string method, int size, double meanLow)
    {
        var spectra = Spectrum.Of(Render(method, size, size, job: "\"tile\": 256"), size);
        Assert.InRange(spectra.Average(spectrum => spectrum.Low), 0, meanLow);
        Assert.InRange(spectra[0].Low, 0, 0.16);
        Assert.InRange(spectra[^1].Low, 0, 0.16);
        Assert.InRange(spectra.Max(spectrum => spectrum.Peak), 0, 1.6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2.5)]
    public void Parallel_keeps_up_with_classic_at_other_sigmas(double sigma)
    {
        var settings = FormattableString.Invariant($"\"sigma\": {sigma}");
        var classic = Spectrum.Of(Render("classic", 256, 256, settings), 256);
        var parallel = Spectrum.Of(Render("parallel", 256, 256, settings), 256);
        Assert.All(classic.Zip(parallel), pair => Assert.InRange(pair.Second.Low, 0, pair.First.Low + 0.05));
    }

    [Fact]
    public void The_measure_finds_white_noise_and_a_lattice()
    {
        var random = new Random(1);
        var white = Enumerable.Range(0, 128 * 128).Select(_ => random.NextSingle()).ToArray();
        Assert.InRange(Spectrum.Of(white, 128).Average(spectrum => spectrum.Low), 0.9, 1.1);

        var repeated = white.Select((_, index) => white[index % 16 + index / 128 % 16 * 128]).ToArray();
        Assert.True(Spectrum.At(repeated, 128, 0.5).Peak > 5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_rank_occurs_once_at_any_size(string method)
    {
        foreach (var (width, height) in ((int, int)[])[(1, 1), (2, 3), (1, 50), (67, 5), (100, 77), (600, 530)])
        {
            var count = width * height;
            var expected = Enumerable.Range(0, count).Select(rank => rank * 65536L / count / 65535f);
            Assert.True(expected.SequenceEqual(Render(method, width, height).Order()), $"{width}x{height}");
        }
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    public async Task Files_have_flat_histograms(int depth)
    {
        using var folder = new TempFolder();
        (await folder.Run($"render blue-noise --size 512x256 --depth {depth} -o mask.png")).Succeeded();
        using var mask = ImageFile.Read(folder["mask.png"]);
        var counts = mask.Samples().CountBy(value => value).Select(entry => entry.Value);
        Assert.Equal(Enumerable.Repeat(512 * 256 >> depth, 1 << depth), counts);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Channels_and_seeds_give_unrelated_masks(string method)
    {
        float[][] masks = [.. Render(method, 64, 64, "\"channels\": 4").Chunk(64 * 64), Render(method, 64, 64, "\"seed\": 5")];
        for (var first = 0; first < masks.Length; first++)
        {
            foreach (var other in masks[(first + 1)..])
            {
                var correlation = 12 * masks[first].Zip(other, (a, b) => (a - 0.5) * (b - 0.5)).Average();
                Assert.InRange(correlation, -0.08, 0.08);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_temporal_mask_is_blue_in_each_frame_and_along_time(string method)
    {
        const int Frames = 16;
        var image = Compile(method, 64, 64, $"\"temporal\": {Frames}").Steps[0].Image;
        StageGraph.Seal([image], null, severalFrames: true);
        using var run = new MemoryRun();
        var frames = Enumerable.Range(0, Frames).Select(Frame).ToArray();

        Assert.All(frames, frame => Assert.Equal(64 * 64, frame.Distinct().Count()));
        Assert.InRange(frames.Average(frame => Spectrum.At(frame, 64, 0.25).Low), 0, 0.2);
        Assert.Equal(frames[Frames - 1], Frame(-1));
        Assert.Equal(frames[3], Frame(Frames + 3));

        // Each pixel's history is one line of the measure. Independent frames would score 1.
        var histories = Enumerable.Range(0, 64 * 64).Select(pixel => Array.ConvertAll(frames, frame => frame[pixel]));
        Assert.InRange(histories.Average(history => Spectrum.At(history, Frames, 0.5).Low), 0, 0.6);

        float[] Frame(int frame)
        {
            using var tile = run.Render(image, image.Shape.Bounds, frame);
            return tile.Samples();
        }
    }

    [Theory]
    [InlineData(1024, 1024, 1, "classic")]
    [InlineData(1025, 1024, 1, "parallel")]
    [InlineData(256, 256, 64, "parallel")]
    [InlineData(500_000, 4, 1, "classic")]
    [InlineData(200_000, 200_000, 1, "parallel")]
    public void Auto_picks_by_size(int width, int height, int frames, string method) =>
        Assert.Equal(method, (string?)Compile("auto", width, height, $"\"temporal\": {frames}").Steps[0].Details["method"]);

    [Fact]
    public void The_largest_sequential_mask_is_a_chain_of_several_tasks() =>
        Assert.True(Assert.IsType<RankingChain>(Compile("classic", 4096, 4096).Steps[0].Image.Inputs[0]).Links > 3);

    [Theory]
    [InlineData("\"method\": \"classic\"", "\"width\": 4097, \"height\": 4096", "method", "use parallel")]
    [InlineData("\"method\": \"simple\", \"temporal\": 17", "", "method", "1024x1024 in 17 frames")]
    [InlineData("\"sigma\": 0", "", "sigma", "from 0.5 to 4")]
    [InlineData("\"sigma\": -1", "", "sigma", "from 0.5 to 4")]
    [InlineData("\"channels\": 5", "", "channels", "from 1 to 4")]
    [InlineData("\"temporal\": 16", "\"loop\": 24", "temporal", "must divide the loop")]
    public void Bad_values_are_refused_by_name(string step, string job, string parameter, string reason)
    {
        var refusal = TestJob.Refusal($$"""{ "op": "blue-noise", {{step}} }""", job);
        Assert.Equal($"$.steps[0].{parameter}", refusal.Path);
        Assert.Contains(reason, refusal.Message);
    }

    private static string Step(string method, string settings) =>
        $$"""{ "op": "blue-noise", "method": "{{method}}", {{settings}} }""";

    private static CompiledJob Compile(string method, int width, int height, string settings = "") =>
        TestJob.Compile(TestJob.Text(Step(method, settings), TestJob.Size(width, height)));

    private static float[] Render(string method, int width, int height, string settings = "", string job = "")
    {
        using var tile = TestJob.Render(Step(method, settings), $"{TestJob.Size(width, height)}, {job}");
        return tile.Samples();
    }
}
