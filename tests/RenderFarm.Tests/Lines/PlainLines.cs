using System.Numerics;
using RenderFarm.Tests.Filters;

namespace RenderFarm.Tests.Lines;

/// <summary>Coherent Line Drawing as its paper has it, pixel by pixel. A vector is a complex number.</summary>
internal static class PlainLines
{
    public static PlainImage Flow(PlainImage gray, double radius, int iterations)
    {
        var steepest = new PlainImage(gray.Shape, (_, x, y) => Slope(gray, x, y).Magnitude).Samples.Max();
        var sizes = new PlainImage(gray.Shape, (_, x, y) => Slope(gray, x, y).Magnitude / steepest);
        var flow = Units(gray, (x, y) => Slope(gray, x, y) * Complex.ImaginaryOne);
        var side = Enumerable.Range(-(int)radius, 2 * (int)radius + 1).ToArray();
        var disc = (from dx in side from dy in side where dx * dx + dy * dy < radius * radius select (dx, dy)).ToArray();
        for (var pass = 0; pass < iterations; pass++)
        {
            var last = flow;
            flow = Units(gray, (x, y) => disc.Aggregate(Complex.Zero, (sum, near) =>
            {
                var other = At(last, x + near.dx, y + near.dy);
                var stronger = (1 + Math.Tanh(sizes[0, x + near.dx, y + near.dy] - sizes[0, x, y])) / 2;
                return sum + other * Dot(other, At(last, x, y)) * stronger;
            }));
        }

        return flow;
    }

    /// <summary>The difference of Gaussians across the flow, with intensities from 0 to 255.</summary>
    public static PlainImage Across(PlainImage gray, PlainImage flow, double sigma, double ratio, double rho) => new(
        gray.Shape,
        (_, x, y) =>
        {
            var across = At(flow, x, y) * Complex.ImaginaryOne;
            return 255 * (Mean(sigma, 3, Sample) - rho * Mean(sigma * ratio, 3, Sample));

            double Sample(int step) => gray.Between(0, x + step * across.Real, y + step * across.Imaginary);
        });

    public static PlainImage Along(PlainImage values, PlainImage flow, double sigma) => new(
        values.Shape,
        (_, x, y) => Mean(sigma, 2.3, steps =>
        {
            var (place, heading) = (new Complex(x, y), Math.Sign(steps) * At(flow, x, y));
            for (var step = 0; step < Math.Abs(steps); step++)
            {
                var tangent = At(flow, (int)Math.Round(place.Real), (int)Math.Round(place.Imaginary));
                heading = Dot(tangent, heading) < 0 ? -tangent : tangent;
                place += heading;
            }

            return values.Between(0, place.Real, place.Imaginary);
        }));

    private static double Mean(double sigma, double sigmas, Func<int, double> sample)
    {
        var reach = (int)Math.Ceiling(sigma * sigmas);
        var steps = Enumerable.Range(-reach, 2 * reach + 1).ToArray();
        return steps.Sum(step => Weight(step) * sample(step)) / steps.Sum(Weight);

        double Weight(int step) => Math.Exp(-0.5 * step * step / (sigma * sigma));
    }

    private static Complex Slope(PlainImage gray, int x, int y) => new(
        Enumerable.Range(-1, 3).Sum(at => (2 - Math.Abs(at)) * (gray[0, x + 1, y + at] - gray[0, x - 1, y + at])),
        Enumerable.Range(-1, 3).Sum(at => (2 - Math.Abs(at)) * (gray[0, x + at, y + 1] - gray[0, x + at, y - 1])));

    private static PlainImage Units(PlainImage like, Func<int, int, Complex> vector) => new(
        like.Shape with { Channels = 3 },
        (channel, x, y) => channel == 2 ? 0 : channel == 0 ? Math.Cos(vector(x, y).Phase) : Math.Sin(vector(x, y).Phase));

    private static Complex At(PlainImage flow, int x, int y) => new(flow[0, x, y], flow[1, x, y]);

    private static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;
}
