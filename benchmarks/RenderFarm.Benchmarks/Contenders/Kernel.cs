using System.Text;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Contracts;

namespace RenderFarm.Benchmarks.Contenders;

/// <summary>Computes a square image on this thread, block by block as a worker does, and keeps no pixels.</summary>
internal static class Kernel
{
    public const int Side = 2048;

    /// <summary>A run takes milliseconds, so its median needs many.</summary>
    public const int Runs = 21;

    /// <param name="steps">A job's steps, without their square brackets. None may need a stored stage.</param>
    public static Contender Of(string steps)
    {
        var image = Compile($$"""
            { "width": {{Side}}, "height": {{Side}}, "steps": [{{steps}}], "outputs": [{ "path": "a.png" }] }
            """);
        return Contender.InProcess("RenderFarm", () =>
        {
            using var blobs = new MemoryRun();
            using var evaluator = new Evaluator(blobs, 0, null, CancellationToken.None);
            foreach (var block in evaluator.Blocks(image.Shape.Bounds, image))
            {
                evaluator.Read(image, block).Dispose();
            }
        });
    }

    /// <summary>The last step of a still job, ready to be evaluated.</summary>
    public static ImageNode Compile(string text)
    {
        var errors = new List<JobError>();
        var document = JobText.Parse(Encoding.UTF8.GetBytes(text), Limits.Default, errors);
        var job = JobCompiler.Compile(document, JobEnvironment.Standard, errors);
        var image = errors.Count == 0 ? job.Steps[^1].Image : throw new BadJobException(errors);
        StageGraph.Seal([image], job.Settings.Tile, severalFrames: false);
        return image;
    }
}
