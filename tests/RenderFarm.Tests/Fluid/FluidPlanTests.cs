using RenderFarm.Algorithms.Fluid;
using RenderFarm.Algorithms.Graph;
using static RenderFarm.Tests.Fluid.FluidJobs;

namespace RenderFarm.Tests.Fluid;

public sealed class FluidPlanTests
{
    [Theory]
    [InlineData("\"viscosity\": -0.1", "", "$.steps[0].viscosity", "from 0 to 1000")]
    [InlineData("\"grid\": 5000", "", "$.steps[0].grid", "from 8 to 4096")]
    [InlineData("\"dt\": 0", "", "$.steps[0].dt", "must be a number")]
    [InlineData("\"diffusion\": 1", "", "$.steps[0].diffusion", "limit of 64")]
    [InlineData("\"particles\": 9", "", "$.steps[0].particles", "no effect")]
    [InlineData("\"emitters\": [{ \"color\": { \"keys\": { \"3\": \"rde\" } } }]", "", "$.steps[0].emitters[0].color.keys", "a colour")]
    [InlineData("", "\"frames\": \"-2-3\"", "$.frames", "no frame -2")]
    [InlineData("\"stepsPerFrame\": 10000", "\"frames\": \"500000\"", "$.frames", "limit of 1000000")]
    [InlineData("", "\"loop\": 10", "$.loop", "cannot loop")]
    public void Bad_input_is_refused_with_its_reason(string parameters, string settings, string path, string reason)
    {
        var error = TestJob.Refusal($$"""{ "op": "fluid", {{parameters}} }""", settings);
        Assert.StartsWith(path, error.Path);
        Assert.Contains(reason, error.Message);
    }

    [Theory]
    [InlineData("\"velocity\": \"given\"", double.NaN, "velocity is NaN or infinite at step 0, on the way to frame 0")]
    [InlineData("\"input\": \"given\"", double.NaN, "dye is NaN or infinite at step 0, on the way to frame 0")]
    [InlineData("\"input\": \"given\", \"buoyancy\": 1000, \"dt\": 1000", 1e30, "velocity is NaN or infinite at step 1, on the way to frame 1")]
    public void A_NaN_fails_the_job_and_names_the_step_and_frame(string parameters, double value, string reason)
    {
        var fault = Assert.Throws<BadJobException>(
            () => Render($"\"grid\": 16, {parameters}", Job(16, 16, "none"), 3, (_, x, y) => x > 0.6 && y < 0.3 ? value : 0));
        Assert.Equal(new JobError("$.steps[1]", $"the fluid's {reason}"), Assert.Single(fault.Errors));
    }

    [Fact]
    public void Rounds_cover_every_step_once_and_end_at_every_frame()
    {
        var time = new Timeline(FirstFrame: 2, Warmup: 7, StepsPerFrame: 5, Run: 3);
        var rounds = Enumerable.Range(0, time.RoundOf(time.StepsAt(5)) + 1).ToArray();
        Assert.Equal([0, 3, 6, 7, 10, 12, 15, 17, 20, 22], rounds.Select(time.LastStep));
        Assert.Equal(Enumerable.Range(1, 22), rounds.SelectMany(time.Steps));
        Assert.All(rounds, round => Assert.All(time.Steps(round), step => Assert.Equal(round, time.RoundOf(step))));
    }

    [Theory]
    [InlineData("\"warmup\": 2000", 0, null)]
    [InlineData("\"warmup\": 0", 500, null)]
    [InlineData("\"warmup\": 3, \"stepsPerFrame\": 20", 30, 8)]
    public void The_velocity_cannot_run_far_ahead_of_the_dye(string parameters, int frame, int? tile)
    {
        var image = TestJob.Compile(TestJob.Text($$"""{ "op": "fluid", "grid": 8, {{parameters}} }""", TestJob.Size(16, 16))).Steps[0].Image;
        var chain = StageGraph.Seal([image], tile, severalFrames: false).OfType<FlowChain>().Single();
        var links = Enumerable.Range(0, chain.ResultFor(frame).Round + 1).Select(link => new Pass(chain, 0, link)).ToArray();
        var waitedFor = 0;
        foreach (var link in links)
        {
            var dye = link.Needs().Where(need => need.Stage is DyeLedger).SelectMany(ledger => ledger.Needs());
            waitedFor = dye.SelectMany(round => round.Needs()).FirstOrDefault(need => need.Stage == chain)?.Round ?? waitedFor;
            Assert.InRange(link.Round - waitedFor, 0, 8);
        }

        Assert.True(links.Length > 50);
    }

    [Theory]
    [InlineData(1, 64)]
    [InlineData(1, 8)]
    [InlineData(17, 64)]
    public void Frames_out_of_order_repeat_no_work_and_match_a_frame_alone(int stepsPerFrame, int tile)
    {
        using TempFolder all = new(), some = new(), alone = new();
        var (first, last) = (Run("20", alone), Run("0-20", all));

        // Each further frame adds only the tasks that store and encode it.
        var perFrame = Run("19-20", some) - first;
        Assert.InRange(perFrame, 1, 3);
        Assert.Equal(first + 20 * perFrame, last);
        Assert.Equal(first + 19 * perFrame, Run("20-1:-10", some));
        Assert.Equal(File.ReadAllBytes(all["20.tif"]), File.ReadAllBytes(alone["20.tif"]));
        Assert.Equal(File.ReadAllBytes(all["10.tif"]), File.ReadAllBytes(some["10.tif"]));

        long Run(string frames, TempFolder folder) => ShuffledFarm.Render(
            TestJob.Text(
                $$"""{ "op": "fluid", "grid": 8, "warmup": 20, "stepsPerFrame": {{stepsPerFrame}} }""",
                $"{TestJob.Size(16, 8)}, \"frames\": \"{frames}\", \"tile\": {tile}",
                "#.tif"),
            folder);
    }
}
