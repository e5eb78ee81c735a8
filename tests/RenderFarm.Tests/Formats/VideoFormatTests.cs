using System.Diagnostics;
using System.Runtime.Versioning;
using System.Text;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Tests.Formats;

public sealed class VideoFormatTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("mp4", "139-70, 0-58", 64, 3)]
    [InlineData("webm", "139-70, 0-58", 63, 3)]
    [InlineData("mp4", "5", 64, 1)]
    [InlineData("webm", "5", 64, 1)]
    public void A_video_has_its_frames_in_order_on_time_and_in_their_colours(string format, string set, int side, int channels)
    {
        Decoders.NeedFfmpeg();
        var card = TestCard.Slopes(side, side, channels);
        card.Render(_folder, $$"""{ "path": "a.{{format}}" }""", $$""" "frames": "{{set}}", "fps": 29.97 """);
        var frames = FrameSet.Parse(set, 200);
        var read = Decoders.ByFfmpeg(_folder[$"a.{format}"], channels == 1 ? "gray" : "rgb24")
            .Chunk(side * side * channels)
            .ToList();
        Assert.Equal(frames.Length, read.Count);
        Assert.All(frames.Zip(read), pair => Assert.InRange(card.Errors(pair.Second, pair.First).Mean, 0, 3));

        var probe = Decoders.Probe(_folder[$"a.{format}"]);
        Assert.All(Decoders.Times(probe), (time, position) => Assert.Equal(position * 1.001 / 30, time, 0.0006));
        string[] tags = ["pix_fmt", "color_range", "color_space", "color_primaries", "color_transfer"];
        Assert.Equal(
            ["yuv420p", "tv", "bt709", "bt709", "iec61966-2-1"],
            tags.Select(tag => (string?)probe["streams"]![0]![tag]));
    }

    [Fact]
    public void A_video_shows_black_through_what_is_clear()
    {
        Decoders.NeedFfmpeg();
        new TestCard(16, 16, 4, (channel, _, _, _) => channel == 3 ? 0.25f : 1).Render(_folder, """{ "path": "a.mp4" }""");
        Assert.All(Decoders.ByFfmpeg(_folder["a.mp4"], "rgb24"), sample => Assert.InRange(sample, 62, 66));
    }

    [Fact]
    public void Stills_beside_a_video_do_not_make_a_simulation_run_again()
    {
        Decoders.NeedFfmpeg();
        const string Job = """
            { "width": 16, "height": 16, "frames": "0-139", "steps": [{ "op": "worley" }, { "op": "toy-count" }],
              "outputs": [{ "path": "#.tif" }, { "path": "a.mp4" }] }
            """;
        var document = JobText.Parse(Encoding.UTF8.GetBytes(Job), Limits.Default, []);
        var plan = Planner.Plan(document, ToyOperations.Environment, new LocalOutputFolder(_folder.Path), []);
        Assert.Equal(plan.Census.Total, ShuffledFarm.Render(Job, _folder, environment: ToyOperations.Environment));
    }

    [Fact]
    public async Task A_name_is_never_an_option_or_a_protocol()
    {
        Decoders.NeedFfmpeg();
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such names.");
        const string Name = "-y concat:é 'a' $b;.mp4";
        (await _folder.Run(["render", "-"], TestJob.Text("""{ "op": "worley" }""", TestJob.Size(16, 16), Name))).Succeeded();
        Assert.Equal([Name], _folder.Files());
    }

    [Fact]
    public async Task Planning_says_where_ffmpeg_is_missing()
    {
        var result = await Start("plan").Finish();
        Assert.Equal(2, result.Code);
        Assert.Contains("video needs ffmpeg, which is not on PATH", result.Error + result.Out);
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task What_ffmpeg_complains_of_is_the_jobs_error()
    {
        var result = await StartWithStandIn("echo \"Unknown encoder 'libx264'\" >&2; exit 1").Finish();
        Assert.Equal(1, result.Code);
        Assert.Contains("ffmpeg stopped with code 1: Unknown encoder 'libx264'", result.Error);
        Assert.Equal(["ffmpeg"], _folder.Files());
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task An_interrupt_kills_ffmpeg_and_leaves_no_files()
    {
        var render = StartWithStandIn("echo > segment.mp4; echo $$ > \"$TMPDIR/id\"; exec /bin/sleep 300");
        await CommandLine.Until(
            () => File.Exists(_folder["id"]) && File.ReadAllText(_folder["id"]).EndsWith('\n'), "ffmpeg runs");
        render.Interrupt();
        Assert.Equal(130, (await render.Finish()).Code);
        var id = int.Parse(File.ReadAllText(_folder["id"]), CultureInfo.InvariantCulture);
        Assert.Throws<ArgumentException>(() => Process.GetProcessById(id));
        Assert.Equal(["ffmpeg", "id"], _folder.Files());
    }

    public void Dispose() => _folder.Dispose();

    [UnsupportedOSPlatform("windows")]
    private Process StartWithStandIn(string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The stand-in for ffmpeg is a shell script.");
        File.WriteAllText(_folder["ffmpeg"], $"#!/bin/sh\n{script}\n");
        File.SetUnixFileMode(_folder["ffmpeg"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return Start("render");
    }

    private Process Start(string command)
    {
        var start = CommandLine.StartInfo([command, "worley", "--size", "512", "-o", _folder["a.mp4"]]);
        start.Environment["PATH"] = _folder.Path;
        start.Environment["TMPDIR"] = _folder.Path;
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        return start.Start();
    }
}
