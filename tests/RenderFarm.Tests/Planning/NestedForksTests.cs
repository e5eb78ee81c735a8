using RenderFarm.Algorithms.Graph;

namespace RenderFarm.Tests.Planning;

public sealed class NestedForksTests
{
    private const string Sharpen = """{ "op": "local-contrast", "sigma": 1 }""";
    private const string Flip = """, { "op": "flip" }""";

    [Theory]
    [InlineData("""{ "op": "displace" }""", "", 4)]
    [InlineData(Sharpen, Flip, 4)]
    [InlineData(Sharpen, "", 0)]
    [InlineData("""{ "op": "blur", "sigma": 1 }""", Flip, 0)]
    [InlineData("""{ "op": "channels", "red": ".gray" }""", Flip, 0)]
    public void Of_twelve_steps_every_third_is_stored_only_where_work_would_double(string step, string last, int stored)
    {
        var steps = $$"""{ "op": "fractal-noise" }, {{string.Join(", ", Enumerable.Repeat(step, 12))}}{{last}}""";
        var job = TestJob.Compile(TestJob.Text(steps, TestJob.Size(300, 200)));

        var stages = StageGraph.Seal([job.Steps[^1].Image], tile: null, severalFrames: false);
        Assert.Equal(stored, stages.OfType<StoredImage>().Count());
    }
}
