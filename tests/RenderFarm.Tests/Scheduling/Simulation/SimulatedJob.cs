using System.Text;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage;

namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>A job, and all of it that a coordinator's database would keep.</summary>
internal sealed class SimulatedJob(string id, JobPlan plan)
{
    public string Id { get; } = id;

    public JobPlan Plan { get; } = plan;

    public bool IsPaused { get; set; }

    public bool HasEnded { get; set; }

    public JobError? Failure { get; set; }

    public long TasksDone { get; set; }

    public long TasksReused { get; set; }

    public RangeSet Files { get; } = new();

    /// <summary>The finished parts and cost of each pass that the job holds, by folder.</summary>
    public Dictionary<string, (string Done, PassCost Cost)> Passes { get; } = [];

    /// <summary>The most passes that it has held at once.</summary>
    public int MostPasses { get; set; }

    public List<string> Written { get; } = [];

    public List<int> FramesAnnounced { get; } = [];

    /// <summary>How many tasks workers have started for it.</summary>
    public int Runs { get; set; }

    public SavedProgress Saved => new(
        TasksDone,
        RangeSet.Parse(Files.ToString()),
        Passes.ToDictionary(pass => pass.Key, pass => new SavedPass(RangeSet.Parse(pass.Value.Done), pass.Value.Cost)))
    {
        TasksReused = TasksReused,
    };

    /// <summary>Plans noise followed by toy operations. No pixel is computed, so no limit applies.</summary>
    /// <param name="toys">Their names without <c>toy-</c>, with spaces between.</param>
    public static JobPlan PlanOf(
        string toys, string settings, string outputs = """{ "path": "#.tif" }""", JobEnvironment? environment = null)
    {
        var steps = toys.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(toy => $$"""{ "op": "toy-{{toy}}" }""");
        var text = $$"""
            { "steps": [{ "id": "noise", "op": "worley" }, {{string.Join(',', steps)}}], "outputs": [{{outputs}}], {{settings}} }
            """;
        var errors = new List<JobError>();
        var document = JobText.Parse(Encoding.UTF8.GetBytes(text), Limits.Highest, errors);
        environment ??= ToyOperations.Environment;
        var graph = JobGraph.Build(document, environment with { Limits = Limits.Highest }, errors);
        Assert.Empty(errors);
        return new JobPlan(graph);
    }

    public Pass PassOf(TaskId task) =>
        new(Plan.Graph.FindStage(task.Stage) ?? throw new KeyNotFoundException(task.Stage), task.Frame, task.Round);

    public void AssertCompleted()
    {
        var segments = Enumerable.Range(0, Plan.Frames.Count).SelectMany(Plan.SegmentsAt);
        Assert.True(HasEnded);
        Assert.Null(Failure);
        Assert.Equal(segments.Select(segment => segment.Path).Distinct().Order(), Written.Order());
        Assert.Equal(Plan.Frames.Order(), FramesAnnounced.Order());
    }
}
