using static RenderFarm.Tests.Fluid.FluidJobs;

namespace RenderFarm.Tests.Fluid;

public sealed class DyeTests
{
    private const string Still = """ "grid": 16, "input": "given", "emitters": [] """;

    [Theory]
    [InlineData("none", 0)]
    [InlineData("both", 0)]
    [InlineData("y", 0.0002)]
    public void Stirring_for_200_steps_keeps_the_total_within_a_hundredth(string wrap, double diffusion)
    {
        var steps = $$""" "grid": 48, "input": "given", "diffusion": {{diffusion}} """;
        var (before, after) = (Render(steps, Job(96, 80, wrap), 0, Spot), Render(steps, Job(96, 80, wrap), 200, Spot));
        Assert.True(after.Samples().Max() < 0.8, "The spot was not stirred.");
        Assert.InRange(Sum(after, amount => amount) / Sum(before, amount => amount), 0.99, 1.01);
    }

    [Theory]
    [InlineData("none", "[\"90%\", \"50%\"]", "[6, 0]", false)]
    [InlineData("y", "[\"90%\", \"50%\"]", "[6, 0]", false)]
    [InlineData("x", "[\"90%\", \"50%\"]", "[6, 0]", true)]
    [InlineData("x", "[\"50%\", \"90%\"]", "[0, 6]", false)]
    [InlineData("y", "[\"50%\", \"90%\"]", "[0, 6]", true)]
    public void A_jet_crosses_a_wrapped_edge_and_never_a_wall(string wrap, string position, string force, bool crosses)
    {
        using var dye = Render(
            $$""" "grid": 32, "warmup": 25, "emitters": [{ "position": {{position}}, "radius": 8, "force": {{force}} }] """, Job(64, 64, wrap));
        var beyond = dye.Samples().Where((_, index) => (force == "[6, 0]" ? index % 64 : index / 64) < 12).Max();
        Assert.True(crosses ? beyond > 0.3 : beyond == 0, $"{beyond} is beyond the edge.");
    }

    [Theory]
    [InlineData(0.0005)]
    [InlineData(0.01)]
    public void Diffusion_adds_twice_its_rate_to_the_variance(double diffusion)
    {
        Assert.Equal(2 * diffusion * 0.02 * 4, Variance(4) - Variance(0), diffusion * 0.002);

        double Variance(int frame)
        {
            using var dye = Render($"{Still}, \"diffusion\": {diffusion}", Job(96, 96, "both"), frame, Spot);
            var samples = dye.Samples();
            return samples.Select((amount, index) => amount * Math.Pow((index % 96 + 0.5) / 96 - 0.5, 2)).Sum() / samples.Sum(amount => (double)amount);
        }
    }

    [Fact]
    public void Dye_starts_as_the_input_and_fades_exponentially()
    {
        using var first = Render($"{Still}, \"fade\": 2", Job(20, 20, "both"), 0, (channel, x, _) => channel + x);
        using var later = Render($"{Still}, \"fade\": 2, \"stepsPerFrame\": 5", Job(20, 20, "both"), 5, (channel, x, _) => channel + x);
        Assert.Equal(2.125f, first[2, 2, 7]);
        Assert.Equal(2.125 / Math.E, later[2, 2, 7], 1e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Buoyancy_lifts_or_sinks_the_first_dye(int buoyancy)
    {
        using var dye = Render($"{Still}, \"buoyancy\": {buoyancy}", Job(48, 48, "both"), 40, Spot);
        var samples = dye.Samples();
        var height = samples.Select((amount, index) => amount * (23.5 - index / 48 % 48)).Sum() / samples.Sum();
        Assert.InRange(height * buoyancy, 2, 24);
    }

    [Fact]
    public void An_emitter_follows_its_keyframes()
    {
        using var dye = Render(
            """
            "grid": 8, "warmup": 0, "emitters": [{
                "position": [{ "keys": { "0": 0.5, "4": 40.5 } }, 8.5], "radius": 3, "rate": 10000,
                "color": { "keys": { "0": "#f00", "4": "#00f" } } }]
            """,
            Job(48, 16, "none"),
            3);
        Assert.Equal([0.75f, 0.5f, 0.25f, 0], Enumerable.Range(1, 4).Select(frame => dye[0, 10 * frame, 8]));
        Assert.Equal([0.25f, 0.5f, 0.75f, 0], Enumerable.Range(1, 4).Select(frame => dye[2, 10 * frame, 8]));
    }

    [Fact]
    public void A_flow_that_tears_a_block_across_the_image_shows_no_split()
    {
        const string Wild = """ "grid": 16, "dt": 3, "warmup": 3, "emitters": [{ "radius": "30%", "force": [9, 5] }] """;
        using var whole = Render(Wild, Job(600, 500, "both"));
        using var tiled = Render(Wild, $"{Job(600, 500, "both")}, \"tile\": 250");
        Assert.True(whole.Samples().AsSpan().SequenceEqual(tiled.Samples()));
    }

    private static double Spot(int channel, double x, double y) => double.Hypot(x - 0.5, y - 0.5) < 0.1 ? 1 - channel / 4.0 : 0;
}
