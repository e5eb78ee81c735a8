using System.Text;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage.Inputs;

namespace RenderFarm.Tests.Fixtures;

/// <summary>Compiles jobs and evaluates their last step in memory, for tests of operations.</summary>
internal static class TestJob
{
    /// <summary>A job's text from its steps and its other members, each without their brackets.</summary>
    public static string Text(string steps, string settings = "", string path = "out.png") =>
        $$"""{ "steps": [{{steps}}], "outputs": [{ "path": "{{path}}" }], {{settings}} }""";

    /// <summary>The members that set a job's size.</summary>
    public static string Size(int width, int height) => $"\"width\": {width}, \"height\": {height}";

    public static CompiledJob Compile(string job, JobEnvironment? environment = null)
    {
        environment ??= JobEnvironment.Standard with { Inputs = ImageInputs.Local("") };
        var errors = new List<JobError>();
        var document = JobText.Parse(Encoding.UTF8.GetBytes(job), environment.Limits, errors);
        var compiled = JobCompiler.Compile(document, environment, errors);
        return errors.Count == 0 ? compiled : throw new BadJobException(errors);
    }

    /// <summary>The one fault that a job is refused for.</summary>
    public static JobError Refusal(string steps, string settings = "") =>
        Assert.Single(Assert.Throws<BadJobException>(() => Compile(Text(steps, settings))).Errors);

    /// <summary>The last step's pixels at a frame: all of them, or a region.</summary>
    public static Tile Render(
        string steps, string settings = "", int frame = 0, Rect? region = null, JobEnvironment? environment = null)
    {
        var job = Compile(Text(steps, settings), environment);
        var image = job.Steps[^1].Image;
        StageGraph.Seal([image], job.Settings.Tile, severalFrames: false);
        using var run = new MemoryRun();
        return run.Render(image, region ?? image.Shape.Bounds, frame);
    }

    /// <summary>A tile's samples, channel by channel and row by row.</summary>
    public static float[] Samples(this Tile tile) =>
    [
        .. from channel in Enumerable.Range(0, tile.Channels)
           from y in Enumerable.Range(tile.Area.Y, tile.Height)
           from sample in tile.Row(channel, y).ToArray()
           select sample,
    ];
}
