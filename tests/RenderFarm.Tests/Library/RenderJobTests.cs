using System.Drawing;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms;
using RenderFarm.Tests.Conformance;

namespace RenderFarm.Tests.Library;

public sealed class RenderJobTests
{
    private const string Pattern = """{ "width": 48, "height": 40, "frames": "0-1", "steps": [{ "op": "turing" }] }""";

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>Those of the <c>image</c> operation read files.</summary>
    public static TheoryData<string> Operations =>
        [.. ConformanceCase.All.Where(each => each.Name == "default" && each.Operation.Name != "image").Select(each => each.Id)];

    [Theory]
    [MemberData(nameof(Operations))]
    public void An_operation_gives_the_farms_pixels(string id)
    {
        var use = ConformanceCase.Find(id);
        using var folder = new TempFolder();
        ShuffledFarm.Render(use.Job(70, 50), folder);
        using var expected = ImageFile.Read(folder[$"{use.Frame}.tif"]);

        var image = RenderJob.Compile(use.Job(70, 50, frames: "0")).Steps[^1].Render(null, use.Frame, Cancellation);
        Assert.Equal((expected.Width, expected.Height, expected.Channels), (image.Width, image.Height, image.Channels));
        Assert.Equal(expected.Samples(), image.Samples.ToArray());
    }

    [Theory]
    [InlineData("both", -700, -30)]
    [InlineData("both", 1_000_000_000, -1_000_000_000)]
    [InlineData("none", -700, -30)]
    public void A_region_outside_the_image_repeats_it_or_holds_its_edge(string wrap, int left, int top)
    {
        var step = RenderJob.Compile($$"""
            { "width": 90, "height": 70, "wrap": "{{wrap}}",
              "steps": [{ "op": "fractal-noise" }, { "id": "level", "op": "auto-level" }, { "op": "blur" }] }
            """).GetStep("LEVEL");
        var whole = step.Render(cancellationToken: Cancellation);
        var region = step.Render(new Rectangle(left, top, 1100, 130), 0, Cancellation);
        var expected =
            from channel in Enumerable.Range(0, 3)
            from y in Enumerable.Range(top, 130)
            from x in Enumerable.Range(left, 1100)
            select wrap == "both"
                ? whole[(x % 90 + 90) % 90, (y % 70 + 70) % 70, channel]
                : whole[Math.Clamp(x, 0, 89), Math.Clamp(y, 0, 69), channel];
        Assert.Equal(expected.ToArray(), region.Samples.ToArray());
    }

    [Fact]
    public void An_image_from_memory_gives_what_its_file_gives_and_is_copied()
    {
        using var folder = new TempFolder();
        const string Steps = """{ "op": "image", "path": "in.png" }, { "op": "blur" }, { "op": "equalize" }""";
        ShuffledFarm.Render(TestJob.Text("""{ "op": "fractal-noise" }""", TestJob.Size(61, 43), "in.png"), folder);
        var job = $$"""{ "width": 80, "steps": [{{Steps}}], "outputs": [{ "path": "out.tif", "depth": 32 }] }""";
        ShuffledFarm.Render(job, folder);
        using var input = ImageFile.Read(folder["in.png"]);
        using var expected = ImageFile.Read(folder["out.tif"]);

        var given = new FloatImage(61, 43, 3);
        input.Samples().CopyTo(given.Samples);
        var compiled = RenderJob.Compile(job, new RenderOptions { Images = { ["in.png"] = given } });
        given.Samples.Clear();
        Assert.Equal(expected.Samples(), compiled.Steps[^1].Render(cancellationToken: Cancellation).Samples.ToArray());
    }

    [Fact]
    public void Images_from_memory_that_differ_only_in_their_pixels_stay_apart()
    {
        var options = new RenderOptions();
        foreach (var name in (string[])["0", "1", "2"])
        {
            options.Images[name] = new FloatImage(1, 1, 1) { [0, 0, 0] = options.Images.Count };
        }

        var steps = options.Images.Keys.Select(name => $$"""{ "op": "image", "path": "{{name}}" }, { "op": "flip" }""");
        var job = RenderJob.Compile(TestJob.Text(string.Join(',', steps)), options);
        Assert.Equal([0, 0, 1, 1, 2, 2], job.Steps.Select(step => step.Render(null, 0, Cancellation)[0, 0, 0]));
    }

    [Theory]
    [InlineData("""{ "op": "turing" }""")]
    [InlineData("""{ "op": "fluid", "warmup": 2 }""")]
    [InlineData("""{ "op": "fractal-noise" }, { "op": "halftone", "iterationsPerFrame": 3 }""")]
    public void A_simulation_goes_on_from_its_last_frame_and_keeps_no_others(string steps)
    {
        var text = TestJob.Text(steps, $"{TestJob.Size(32, 32)}, \"frames\": \"0-39\"");
        var (stepwise, direct) = (RenderJob.Compile(text), RenderJob.Compile(text));
        var frames = stepwise.Frames.Select(frame => stepwise.Steps[^1].Render(null, frame, Cancellation)).ToList();

        Assert.Equal(frames[^1].Samples, direct.Steps[^1].Render(null, 39, Cancellation).Samples);
        Assert.InRange(stepwise.Run.PassesRun, 40, direct.Run.PassesRun + 40);
        Assert.InRange(Math.Max(stepwise.Run.PassesKept, direct.Run.PassesKept), 1, 10);
        Assert.Equal(frames[3].Samples, direct.Steps[^1].Render(null, 3, Cancellation).Samples);
    }

    [Fact]
    public void Threads_that_share_a_job_get_the_same_frames()
    {
        var (alone, shared) = (RenderJob.Compile(Pattern).Steps[0], RenderJob.Compile(Pattern).Steps[0]);
        var expected = Enumerable.Range(0, 4).Select(frame => alone.Render(null, frame, Cancellation)).ToList();
        Parallel.For(0, 12, index =>
            Assert.Equal(expected[index % 4].Samples, shared.Render(null, index % 4, Cancellation).Samples));
    }

    [Fact]
    public async Task A_render_can_be_cancelled_and_the_job_used_again()
    {
        var job = RenderJob.Compile(Pattern);
        using var stop = new CancellationTokenSource();
        var endless = Task.Run(() => job.Steps[0].Render(null, 50_000, stop.Token), Cancellation);
        await CommandLine.Until(() => job.Run.PassesRun > 2 || endless.IsCompleted, "it is under way");
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => endless);

        var expected = RenderJob.Compile(Pattern).Steps[0].Render(null, 1, Cancellation);
        Assert.Equal(expected.Samples, job.Steps[0].Render(null, 1, Cancellation).Samples);
    }

    [Fact]
    public void Every_fault_of_a_job_is_named_with_its_path()
    {
        var options = new RenderOptions { Images = { ["photo.png"] = new FloatImage(1, 1, 1) } };
        var refusal = Assert.Throws<BadJobException>(() => RenderJob.Compile(
            """{ "steps": [{ "op": "worly" }, { "op": "image", "path": "foto.png" }] }""", options));
        Assert.Equal(
            [
                """$.steps[0].op: "worly" is not an operation; did you mean 'worley'?""",
                """$.steps[1].path: "foto.png" is not in RenderOptions.Images; did you mean 'photo.png'?""",
            ],
            refusal.Errors.Select(error => error.ToString()));
    }

    [Fact]
    public void What_cannot_be_rendered_is_refused_with_its_cause()
    {
        var job = RenderJob.Compile(Pattern);
        Assert.Contains("has no frame -1", Refusal<BadJobException>(job, null, -1));
        Assert.Contains("must hold a pixel", Refusal<ArgumentOutOfRangeException>(job, new(0, 0, 0, 5)));
        Assert.Contains("lie within", Refusal<ArgumentOutOfRangeException>(job, new(int.MaxValue, 0, 5, 5)));
        Assert.Contains("an array holds", Refusal<ArgumentOutOfRangeException>(job, new(0, 0, 65536, 65536)));
        Assert.Contains("'step1'", Assert.Throws<KeyNotFoundException>(() => job.GetStep("step2")).Message);

        var vast = RenderJob.Compile("""{ "width": 524288, "height": 524288, "steps": [{ "op": "turing" }] }""");
        Assert.Contains("more memory than there is", Refusal<BadJobException>(vast, new(0, 0, 1, 1)));

        static string Refusal<T>(RenderJob job, Rectangle? region, int frame = 0)
            where T : Exception => Assert.Throws<T>(() => job.Steps[0].Render(region, frame, Cancellation)).Message;
    }

    [Fact]
    public void Each_listed_default_is_a_value_that_its_operation_takes()
    {
        var levels = OperationInfo.All.Single(operation => operation.Name == "levels");
        var step = new JsonObject(levels.Parameters.Select(each => KeyValuePair.Create(each.Name, each.Default)))
        {
            ["op"] = levels.Name,
        };
        var job = RenderJob.Compile($$"""{ "steps": [{ "op": "constant", "color": 0.25 }, {{step}}] }""");
        Assert.Equal(0.25f, job.Steps[1].Render(new(0, 0, 1, 1), 0, Cancellation)[0, 0, 0]);
        Assert.Equal(Catalogue.Standard.Operations.Count, OperationInfo.All.Count);
    }
}
