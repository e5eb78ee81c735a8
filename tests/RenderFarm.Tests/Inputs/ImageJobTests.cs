using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Graph;

namespace RenderFarm.Tests.Inputs;

/// <summary>What an image does to the job that reads it.</summary>
public sealed class ImageJobTests : IDisposable
{
    private static readonly MadeImage Photo = new(30, 20, 3);

    private readonly TempFolder _folder = new();

    public ImageJobTests() => Save("photo.png", Photo);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", 30, 20)]
    [InlineData("--size 12", 12, 12)]
    [InlineData("--size 12 --set fit=cover", 12, 12)]
    [InlineData("--size 12 --set fit=none", 30, 20)]
    [InlineData("--size 60x", 60, 40)]
    [InlineData("--set width=15", 15, 10)]
    public async Task An_image_takes_the_size_asked_for_and_else_gives_its_own(string options, int width, int height)
    {
        (await _folder.Run($"render blur -i photo.png -o out.png {options}")).Succeeded();
        using var result = ImageFile.Read(_folder["out.png"]);
        Assert.Equal((width, height), (result.Width, result.Height));
    }

    [Fact]
    public void A_job_that_reads_an_image_wraps_only_when_it_says_so()
    {
        var steps = $$"""{ "op": "worley" }, {{MadeImage.Step(_folder["photo.png"])}}""";
        Assert.Equal(new ImageShape(30, 20, 1, Wrap.None), TestJob.Compile(TestJob.Text(steps)).Steps[0].Image.Shape);
        Assert.Equal(Wrap.X, TestJob.Compile(TestJob.Text(steps, "\"wrap\": \"x\"")).Steps[1].Image.Shape.Wrap);
    }

    [Fact]
    public async Task A_path_starts_from_the_job_file_and_the_option_from_the_working_folder()
    {
        var beside = Photo with { Seed = 5 };
        Save("C# jobs/photo.png", beside);
        File.WriteAllText(_folder["C# jobs/job.json"], TestJob.Text(MadeImage.Step("photo.png")));

        (await _folder.Run(["render", "C# jobs/job.json"])).Succeeded();
        AssertWritten(beside, "out.png");
        (await _folder.Run(["render", "C# jobs/job.json", "-i", "photo.png"])).Succeeded();
        AssertWritten(Photo, "out.png");
    }

    [Theory]
    [InlineData("render blur", "blur reads an image; name one with -i IMAGE")]
    [InlineData("render image", "name one with -i IMAGE")]
    [InlineData("render worley -i photo.png", "no step of this job reads an image")]
    [InlineData("render blur -i gone.png", "cannot read 'gone.png': there is no such file")]
    [InlineData("render blur -i gone.##.png", "no file matches this pattern")]
    [InlineData("render blur -i .", "it is a folder")]
    [InlineData("render blur -i data:image/png;base64,!!", "not valid base64")]
    public async Task A_missing_or_useless_image_is_bad_input(string command, string cause)
    {
        var result = await _folder.Run(command);
        Assert.Equal(2, result.Code);
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public async Task A_sequence_gives_the_job_its_frames_and_a_gap_is_named()
    {
        var frames = Enumerable.Range(1001, 3).ToDictionary(frame => frame, frame => Photo with { Seed = frame });
        frames.ToList().ForEach(frame => Save($"in/a.{frame.Key}.png", frame.Value));
        (await _folder.Run("render image -i in/a.####.png")).Succeeded();
        frames.ToList().ForEach(frame => AssertWritten(frame.Value, $"image.{frame.Key}.png"));

        File.Delete(_folder["in/a.1002.png"]);
        var result = await _folder.Run("render image -i in/a.####.png");
        Assert.Equal(2, result.Code);
        Assert.Contains("cannot read 'in/a.1002.png': frame 1002 is missing", result.Error);
        (await _folder.Run("render image -i in/a.%04d.png --frames 1001-1003x2")).Succeeded();
    }

    [Fact]
    public void A_gray_frame_in_a_colour_sequence_is_widened_and_one_of_another_size_is_refused()
    {
        var gray = Photo with { Channels = 1 };
        Save("a1.png", gray);
        Save("a2.png", Photo with { Channels = 4 });
        Save("a3.png", Photo with { Width = 5 });
        using var first = TestJob.Render(MadeImage.Step(_folder["a#.png"]), "\"frames\": \"1-2\"", frame: 1);
        Assert.Equal(
            [.. gray.Samples(), .. gray.Samples(), .. gray.Samples(), .. gray.Samples().Select(_ => 1f)],
            first.Samples());
        Assert.Contains("a3.png': it is 5×20", TestJob.Refusal(MadeImage.Step(_folder["a#.png"])).Message);
    }

    [Fact]
    public void Rates_and_held_levels_start_at_the_first_file()
    {
        const string Noise = """{ "op": "fractal-noise", "dx": 3, "colorCycle": 7 }""";
        Save("a1001.png", Photo);
        Save("a1002.png", Photo);
        using var late = TestJob.Render($"{MadeImage.Step(_folder["a####.png"])}, {Noise}", "\"frames\": 1002", frame: 1002);
        using var early = TestJob.Render($"{MadeImage.Step(_folder["photo.png"])}, {Noise}", frame: 1);
        Assert.Equal(early.Samples(), late.Samples());
    }

    [Fact]
    public async Task Files_that_are_alike_are_decoded_once_for_all_frames_and_tiles()
    {
        Save("copy.png", Photo);
        var job = $$"""
            { "frames": "0-5", "tile": 8, "outputs": [{ "from": "a", "path": "a#.png" }, { "path": "b#.png" }],
              "steps": [{{MadeImage.Step("photo.png", "\"id\": \"a\"")}}, {{MadeImage.Step("copy.png")}}] }
            """;
        var plan = (await _folder.Run("plan -", job)).Succeeded();
        Assert.EndsWith(": 1 tasks", Assert.Single(plan.Split('\n'), line => line.Contains("decode")));
    }

    [Fact]
    public void Keys_follow_the_content()
    {
        var before = KeyOfBlur();
        Save("photo.png", Photo);
        Assert.Equal(before, KeyOfBlur());
        Save("photo.png", Photo with { Seed = 1 });
        Assert.NotEqual(before, KeyOfBlur());

        string KeyOfBlur() =>
            TestJob.Compile(TestJob.Text($$"""{{MadeImage.Step(_folder["photo.png"])}}, { "op": "blur" }"""))
                .Steps[1].Image.Key;
    }

    [Fact]
    public void A_file_that_changes_after_planning_fails_the_job_and_one_that_is_touched_does_not()
    {
        var image = TestJob.Compile(TestJob.Text(MadeImage.Step(_folder["photo.png"]))).Steps[0].Image;
        StageGraph.Seal([image], null, severalFrames: false);
        File.SetLastWriteTimeUtc(_folder["photo.png"], DateTime.UnixEpoch);
        Assert.Equal(Photo.Samples(), Render());

        Save("photo.png", Photo with { Seed = 1 });
        File.SetLastWriteTimeUtc(_folder["photo.png"], DateTime.UnixEpoch.AddDays(1));
        Assert.EndsWith("it has changed since the job was planned", Assert.Throws<BadJobException>(Render).Message);

        float[] Render()
        {
            using var run = new MemoryRun();
            using var tile = run.Render(image, image.Shape.Bounds, 0, TestContext.Current.CancellationToken);
            return tile.Samples();
        }
    }

    [Fact]
    public async Task A_data_uri_is_read_in_place()
    {
        var uri = $"data:image/png;base64,{Convert.ToBase64String(Photo.Png(), Base64FormattingOptions.InsertLineBreaks)}";
        var job = TestJob.Text(MadeImage.Step(uri));
        (await _folder.Run("render -", job)).Succeeded();
        AssertWritten(Photo, "out.png");
        Assert.Equal(30, (int?)JsonNode.Parse((await _folder.Run("plan - --json", job)).Succeeded())?["width"]);
    }

    private void Save(string path, MadeImage image)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_folder[path]) ?? "");
        File.WriteAllBytes(_folder[path], image.Png());
    }

    private void AssertWritten(MadeImage expected, string path)
    {
        using var written = ImageFile.Read(_folder[path]);
        Assert.Equal(expected.Samples(), written.Samples());
    }
}
