using System.Text;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Tests.Planning;

public sealed class PlannerTests
{
    private const string Noise = """{ "op": "fractal-noise", "gray": true }""";

    [Fact]
    public void Every_kind_of_step_runs_in_one_job_with_each_task_once()
    {
        const string Steps =
            $$"""{{Noise}}, { "op": "toy-blur" }, { "op": "toy-slide" }, { "op": "toy-mirror" }, { "op": "toy-count" }""";
        var job = $$"""
            { "width": 30, "height": 17, "tile": 8, "frames": "9-1:-4", "steps": [{{Steps}}],
              "outputs": [{ "path": "#.tif", "depth": 32 }] }
            """;
        using var folder = new TempFolder();
        var tasks = ShuffledFarm.Render(job, folder, environment: ToyOperations.Environment);

        using var noise = TestJob.Render(Noise, TestJob.Size(30, 17));
        float At(int x, int y) => noise[0, (x + 300) % 30, (y + 170) % 17];
        for (var frame = 1; frame <= 9; frame++)
        {
            var expected =
                from y in Enumerable.Range(0, 17)
                from x in Enumerable.Range(0, 30)
                let source = 29 - x - 2 * frame
                select (At(source - 20, y - 20) + At(source + 20, y + 20)) / 2 + frame;
            Assert.Equal(expected, ImageFile.Read(folder[$"{frame}.tif"]).Samples());
        }

        Assert.Equal(Plan(job).Census.Total, tasks);
    }

    [Fact]
    public void A_cheap_generator_is_computed_again_and_not_stored() =>
        Assert.Equal(["reduction", "encode"], Kinds(TestJob.Text(Noise, TestJob.Size(8192, 8192))));

    [Fact]
    public void Borders_that_add_up_too_far_are_cut_by_a_stored_stage()
    {
        var blurs = string.Concat(Enumerable.Repeat(""", { "op": "toy-blur" }""", 8));
        Assert.Equal(["reduction", "tiles", "encode"], Kinds(TestJob.Text(Noise + blurs, TestJob.Size(512, 512))));
    }

    [Fact]
    public void Levels_and_still_steps_are_computed_once_for_all_frames()
    {
        const string Settings = """ "width": 100, "height": 100, "frames": "1-1000000" """;
        var moving = Plan(TestJob.Text("""{ "op": "fractal-noise", "dx": 1 }""", Settings, "#.png"));
        Assert.Equal(1 + 1_000_000, moving.Census.Total);
        Assert.Equal(2, Plan(TestJob.Text(Noise, Settings, "#.png")).Census.Total);
    }

    [Fact]
    public void Billions_of_tasks_are_counted_and_not_listed()
    {
        var plan = Plan(TestJob.Text("""{ "op": "worley" }""", $"{TestJob.Size(1 << 20, 1 << 18)}, \"tile\": 8", "a.tif"));
        Assert.Equal(1L << 32, plan.Census[plan.Graph.Stages[0]]);
    }

    [Theory]
    [InlineData(""" "frames": "1-2" """, """{ "path": "a.png" }""", "$.outputs[0].path", "put #### in the path")]
    [InlineData("", """{ "path": "a.png" }, { "path": "./A.png" }""", "$.outputs[1].path", "also written by $.outputs[0]")]
    [InlineData(""" "frames": "1-11" """, """{ "path": "#.png" }, { "path": "1#.png" }""", "$.outputs[1].path", "also written")]
    [InlineData("", """{ "path": "new\folder.png" }""", "$.outputs[0].path", "control character")]
    [InlineData(""" "width": 99999, "height": 99999, "tile": 99999 """, """{ "path": "a.tif" }""", "$.tile", "limit of 2 GiB")]
    public void A_job_that_could_not_be_finished_is_refused(string settings, string outputs, string path, string cause)
    {
        var job = $$"""{ "steps": [{{Noise}}], "outputs": [{{outputs}}], {{settings}} }""";
        var error = Assert.Single(Assert.Throws<BadJobException>(() => Plan(job)).Errors);
        Assert.Equal(path, error.Path);
        Assert.Contains(cause, error.Message);
    }

    internal static JobPlan Plan(string job) => Planner.Plan(
        JobText.Parse(Encoding.UTF8.GetBytes(job), Limits.Default, []),
        ToyOperations.Environment,
        new LocalOutputFolder(Path.GetTempPath()),
        []);

    private static IEnumerable<string> Kinds(string job) => Plan(job).Graph.Stages.Select(stage => stage.Kind);
}
