using RenderFarm.Algorithms.Graph;
using static RenderFarm.Tests.Geometry.Pixels;

namespace RenderFarm.Tests.Geometry;

public sealed class ResizeTests
{
    public static TheoryData<string> Filters => ["mitchell", "box", "triangle", "cubic", "catmull-rom", "lanczos"];

    [Theory]
    [MemberData(nameof(Filters))]
    public void Each_filter_matches_its_plain_twin(string filter)
    {
        foreach (var (width, height, wrap) in
            ((int, int, string)[])[(193, 17, "both"), (48, 81, "none"), (13, 5, "both"), (96, 7, "none")])
        {
            using var source = TestJob.Render(Clouds, Job(96, 35, wrap));
            using var actual = TestJob.Render(
                $$"""{{Clouds}}, { "op": "resize", "filter": "{{filter}}", {{TestJob.Size(width, height)}} }""",
                Job(96, 35, wrap));
            AssertEach(actual, (c, x, y) => PlainResize.Sample(source, c, x, y, width, height, filter, wrap == "both"), 1e-5);
        }
    }

    [Theory]
    [InlineData("box", 1e-3)]
    [InlineData("mitchell", 0.01)]
    public void A_shrink_in_stages_is_near_to_one_done_at_once(string filter, double tolerance)
    {
        using var source = TestJob.Render(Clouds, Job(701, 203));
        using var actual = TestJob.Render(
            $$"""{{Clouds}}, { "op": "resize", "filter": "{{filter}}", "width": 7 }""", Job(701, 203));
        AssertEach(actual, (c, x, y) => PlainResize.Sample(source, c, x, y, 7, 2, filter, true), tolerance);
    }

    [Fact]
    public void The_largest_image_shrinks_in_small_stored_tasks()
    {
        const string Steps = """{ "op": "worley" }, { "op": "resize", "width": 64 }""";
        var image = TestJob.Compile(TestJob.Text(Steps, Job(1 << 19, 1 << 19))).Steps[^1].Image;
        var stages = StageGraph.Seal([image], null, severalFrames: false);
        Assert.InRange(stages.Count, 3, 5);
        Assert.All(stages, stage => Assert.InRange(stage.TaskMemory, 1, 16 << 20));
    }

    [Fact]
    public void The_colour_of_clear_pixels_does_not_show()
    {
        const string Steps =
            """{ "op": "worley" }, { "op": "pad", "margin": 9, "color": "#f000" }, { "op": "resize", "width": 23 }""";
        using var actual = TestJob.Render(Steps, Job(40, 40));
        Assert.Contains(actual.Row(3, 11).ToArray(), alpha => alpha is > 0.1f and < 0.9f);
        Assert.Equal(actual.Row(1, 11).ToArray(), actual.Row(0, 11).ToArray());
    }

    [Theory]
    [InlineData("""{ "op": "resize", "width": 50 }""", 50, 25)]
    [InlineData("""{ "op": "resize", "width": "100%", "height": "150%" }""", 200, 150)]
    [InlineData("""{ "op": "resize", "width": "0.01%" }""", 1, 1)]
    [InlineData("""{ "op": "blur", "sigma": 1, "height": "50%" }""", 100, 50)]
    [InlineData("""{ "op": "worley", "height": "50%" }""", 200, 50)]
    [InlineData("""{ "op": "crop", "width": "10%" }""", 20, 100)]
    [InlineData("""{ "op": "flip", "direction": "clockwise", "width": 50 }""", 50, 100)]
    public void A_step_takes_its_own_size(string step, int width, int height) =>
        Assert.Equal(new Rect(0, 0, width, height), ShapeOf($"{Clouds}, {step}", Job(200, 100)).Bounds);

    [Fact]
    public void A_filter_with_a_size_and_wrap_of_its_own_reads_its_input_so()
    {
        using var actual = TestJob.Render(
            $$"""{{Clouds}}, { "op": "blur", "sigma": 2, "width": 30, "wrap": "none" }""", Job(60, 40));
        using var expected = TestJob.Render(
            $$"""{{Clouds}}, { "op": "crop", "wrap": "none" }, { "op": "resize", "width": 30 }, { "op": "blur", "sigma": 2 }""",
            Job(60, 40));
        using var wrapped = TestJob.Render($$"""{{Clouds}}, { "op": "blur", "sigma": 2, "width": 30 }""", Job(60, 40));
        Assert.Equal(expected.Samples(), actual.Samples());
        Assert.NotEqual(wrapped.Samples(), actual.Samples());
    }

    [Fact]
    public void A_percentage_past_the_limit_is_refused() =>
        Assert.Equal(
            "$.steps[1].width",
            TestJob.Refusal($$"""{{Clouds}}, { "op": "resize", "width": "1e30%", "height": 1 }""").Path);
}
