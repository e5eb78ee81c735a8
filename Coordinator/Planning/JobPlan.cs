using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Planning;

/// <summary>A checked job: its stages, the order of its frames, and what it will cost. It lists no tasks.</summary>
internal sealed class JobPlan
{
    /// <summary>An evaluator's blocks and tables, beside what a stage says that it holds.</summary>
    private const long EvaluatorMemory = 8 << 20;

    public JobPlan(JobGraph graph)
    {
        Graph = graph;

        // Carried state only runs forward. A clip, though, must keep the order that was asked for.
        var rises = graph.Stages.Any(stage => stage.CarriesState) && !graph.Outputs.Any(output => output.IsOneFile);
        Frames = rises ? [.. Settings.Frames.Order()] : Settings.Frames;
    }

    public JobGraph Graph { get; }

    /// <summary>The span that the job's work belongs under, if it has a trace.</summary>
    public string? TraceParent { get; set; }

    public JobSettings Settings => Graph.Job.Settings;

    public IReadOnlyList<OutputPlan> Outputs => Graph.Outputs;

    /// <summary>In the order in which they are rendered.</summary>
    public IReadOnlyList<int> Frames { get; }

    public TaskCensus Census => field ??= TaskCensus.Of(this);

    public long TaskMemory => Graph.Stages.Max(MemoryOf);

    /// <summary>The bytes that one frame may have in the store at once.</summary>
    public long FrameBytes => Graph.Stages.Sum(stage => stage.PassBytes * (stage is IteratedStage ? 2 : 1));

    /// <summary>The bytes of all files before compression.</summary>
    public long OutputBytes => (long)Outputs.Sum(output => (double)output.RawBytes * Frames.Count);

    public static long MemoryOf(Stage stage) => stage.TaskMemory + EvaluatorMemory;

    public IEnumerable<FileSegment> SegmentsAt(int position) =>
        Outputs.SelectMany(output => output.SegmentsAt(position, Frames));
}
