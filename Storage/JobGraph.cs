using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage.Outputs;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Storage;

/// <summary>
/// A job's stages, from its steps to its encoded files. The coordinator and each worker build the same graph from the
/// same document, so a message need only name a stage.
/// </summary>
internal sealed class JobGraph
{
    private readonly Dictionary<string, Stage> _byKey;

    private JobGraph(CompiledJob job, IReadOnlyList<OutputPlan> outputs)
    {
        Job = job;
        Outputs = outputs;
        var roots = outputs.SelectMany(output => output.Stages);
        Stages = StageGraph.Seal(roots, job.Settings.Tile, job.Settings.Frames.Count > 1);
        _byKey = Stages.ToDictionary(stage => stage.Key);
    }

    public CompiledJob Job { get; }

    public IReadOnlyList<OutputPlan> Outputs { get; }

    /// <summary>With inputs first.</summary>
    public IReadOnlyList<Stage> Stages { get; }

    /// <summary>Null unless the job was stored with one, as a farm's are.</summary>
    public ThumbnailPlan? Thumbnail { get; set; }

    /// <summary>Where it adds to <paramref name="errors"/>, the graph holds only the job's sound parts.</summary>
    public static JobGraph Build(JsonObject document, JobEnvironment environment, List<JobError> errors)
    {
        var job = JobCompiler.Compile(document, environment, errors);
        return new JobGraph(job, OutputPlanner.Plan(job, errors));
    }

    public Stage? FindStage(string key) => _byKey.GetValueOrDefault(key);
}
