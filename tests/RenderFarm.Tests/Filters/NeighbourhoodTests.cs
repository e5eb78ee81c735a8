using static RenderFarm.Tests.Filters.PlainImage;

namespace RenderFarm.Tests.Filters;

public sealed class NeighbourhoodTests
{
    [Theory]
    [InlineData(""" "op": "blur", "sigma": 3 """)]
    [InlineData(""" "op": "blur", "sigma": 12 """)]
    [InlineData(""" "op": "local-contrast", "sigma": 3 """)]
    [InlineData(""" "op": "morphology", "radius": 3 """)]
    [InlineData(""" "op": "morphology", "method": "erode", "radius": 3 """)]
    public void A_white_shape_on_clear_black_gains_no_fringe(string step)
    {
        var image = After(Disc, step);
        var colors = from x in Enumerable.Range(0, image.Shape.Width) where image[1, x, 15] > 1e-4 select image[0, x, 15];
        Assert.InRange(colors.Min(), 0.9999, 1.0001);
        Assert.InRange(colors.Max(), 0.9999, 1.0001);
    }

    [Fact]
    public void Local_contrast_pushes_away_from_the_blur()
    {
        var source = Render(Mottle, Small);
        var blurred = source.Blurred(4);
        new PlainImage(source.Shape, (c, x, y) => source[c, x, y] + 1.5 * (source[c, x, y] - blurred[c, x, y]))
            .AssertMatches(After(Mottle, """ "op": "local-contrast", "sigma": 4, "amount": 1.5 """), 3e-4);
    }

    [Fact]
    public void Normals_and_shading_match_the_plain_surface()
    {
        var source = Render(Mottle, Small);
        new PlainImage(source.Shape, (channel, x, y) => 0.5 + 0.5 * Normal(x, y)[channel])
            .AssertMatches(After(Mottle, """ "op": "normal-map", "depth": 7 """), 1e-5);

        double[] light = [-Math.Sqrt(0.375), Math.Sqrt(0.375), 0.5];
        new PlainImage(source.Shape with { Channels = 1 }, (_, x, y) =>
            Math.Max(0, Normal(x, y).Zip(light, (a, b) => a * b).Sum()))
            .AssertMatches(After(Mottle, """ "op": "shade", "depth": 7 """), 1e-5);

        double[] Normal(int x, int y)
        {
            int[] sides = [-1, 0, 0, 1];
            var slopeRight = 7 * sides.Average(side => source.Gray(x + 1, y + side) - source.Gray(x - 1, y + side)) / 2;
            var slopeUp = 7 * sides.Average(side => source.Gray(x + side, y - 1) - source.Gray(x + side, y + 1)) / 2;
            var length = Math.Sqrt(slopeRight * slopeRight + slopeUp * slopeUp + 1);
            return [-slopeRight / length, -slopeUp / length, 1 / length];
        }
    }

    [Theory]
    [InlineData(101, "opengl", 0.854)]
    [InlineData(8192, "opengl", 0.854)]
    [InlineData(101, "directx", 0.146)]
    public void A_slope_that_faces_the_top_has_the_same_green_at_any_size(int size, string convention, double green)
    {
        var steps = $$"""{ "op": "gradient" }, { "op": "normal-map", "depth": "100%", "convention": "{{convention}}" }""";
        using var pixel = TestJob.Render(steps, TestJob.Size(size, size), region: new Rect(50, 50, 1, 1));
        Assert.Equal(green, pixel[1, 50, 50], 3e-3);
    }
}
