using static RenderFarm.Tests.Geometry.Pixels;

namespace RenderFarm.Tests.Noise;

public sealed class EachOctaveTests
{
    private const string Plain =
        """ "op": "fractal-noise", "seed": 3, "minBlock": 4, "autoLevel": "off", "autoGamma": false """;

    [Fact]
    public void The_steps_change_every_octave_as_they_would_change_it_alone()
    {
        const string Steps = """
            { "id": "lit", "op": "shade" }, { "op": "auto-level" },
            { "op": "blend", "mode": "hard-light", "with": "octave" }, { "op": "blend", "mode": "multiply", "with": "cells" }
            """;
        const string Cells = """{ "id": "cells", "op": "worley", "cell": 9 }""";
        using var actual = TestJob.Render($$"""{{Cells}}, { {{Plain}}, "each": [{{Steps}}] }""", Job(50, 40));
        var alone = Enumerable.Range(0, 3)
            .Select(octave => TestJob.Render(
                $$"""{{Cells}}, { "id": "octave", {{Plain}}, "octave": {{octave}} }, {{Steps}}""", Job(50, 40)))
            .ToList();
        AssertEach(actual, (channel, x, y) => alone.Average(octave => octave[channel, x, y]), 1e-6);
        alone.ForEach(octave => octave.Dispose());
    }

    [Fact]
    public void Steps_that_are_alike_or_nested_share_no_stage_by_mistake()
    {
        const string Step = $$"""
            { {{Plain}}, "each": [{ "op": "auto-level" },
            { "op": "fractal-noise", "seed": 1, "minBlock": 9, "each": [{ "op": "auto-level" }] }] }
            """;
        using var folder = new TempFolder();
        ShuffledFarm.Render(
            $$"""
            { {{Job(30, 20)}}, "steps": [{{Step}}, {{Step}}, { "op": "blend", "with": "a" }, { "id": "a", {{Step[1..]}}],
            "outputs": [{ "path": "a.png" }, { "path": "a.json" }] }
            """,
            folder);
        Assert.Equal(["a.json", "a.png"], folder.Files());
    }

    [Fact]
    public void A_change_to_a_step_that_the_list_reads_changes_the_key()
    {
        Assert.NotEqual(KeyWith(1), KeyWith(2));

        static string KeyWith(int sigma) => TestJob.Compile(TestJob.Text($$"""
            { "op": "worley" }, { "id": "soft", "op": "blur", "sigma": {{sigma}} }, { {{Plain}}, "each": [{ "op": "blend", "with": "soft" }] }
            """)).Steps[^1].Image.Key;
    }

    [Theory]
    [InlineData("""[{ "op": "blurr" }]""", ".each[0].op", "did you mean 'blur'")]
    [InlineData("""[{ "op": "flip" }, { "op": "flip", "input": "octav" }]""", ".each[1].input", "did you mean 'octave'")]
    [InlineData("""[{ "op": "flip", "input": "self" }]""", ".each[0].input", "cycle")]
    [InlineData("""[{ "op": "resize", "width": 9 }]""", ".each", "not 9×9")]
    [InlineData("""[3]""", ".each[0]", "must be an object")]
    [InlineData("""[]""", ".each", "at least one step")]
    [InlineData(
        """[{ "op": "fractal-noise", "blockFactor": 1.03, "each": [{ "op": "flip" }, { "op": "flip" }] }]""",
        ".each[0].each", "limit")]
    public void A_fault_in_the_list_is_reported_once_at_its_path(string each, string path, string words)
    {
        var fault = TestJob.Refusal($$"""{ "id": "self", {{Plain}}, "each": {{each}} }""");
        Assert.Equal($"$.steps[0]{path}", fault.Path);
        Assert.Contains(words, fault.Message);
    }
}
