using RenderFarm.Algorithms.Filters;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Lines;

/// <summary>The difference of Gaussians that finds lines. Its sigma is in cells.</summary>
internal sealed record LineFilter(Track Sigma, Track Ratio, Track Rho, Track Tau)
{
    private const double Sigmas = 3;

    public bool IsAnimated => Sigma.IsAnimated || Ratio.IsAnimated || Rho.IsAnimated || Tau.IsAnimated;

    public int Reach => Gaussian.RadiusFor(Sigma.Greatest * Ratio.Greatest, Sigmas);

    /// <summary>The weights from the centre outward.</summary>
    public float[] WeightsAt(int frame)
    {
        var centre = new Gaussian(Sigma.At(frame), Sigmas);
        var weights = new Gaussian(Sigma.At(frame) * Ratio.At(frame), Sigmas).Weights.ToArray();
        for (var tap = 0; tap < weights.Length; tap++)
        {
            weights[tap] = (float)((tap <= centre.Radius ? centre.Weights[tap] : 0) - Rho.At(frame) * weights[tap]);
        }

        return weights;
    }

    /// <summary>
    /// The response H below which 1 + tanh(255 H) is under tau. It stays clear of zero, which is a black image's.
    /// </summary>
    public float ThresholdAt(int frame) => Tau.At(frame) is > 0 and var tau
        ? (float)(Math.Min(ScalarMath.Log(tau / (2 - tau)) / 2, -0.01) / 255)
        : -1;
}

/// <summary>
/// The filter's response along the straight line across the flow, less its threshold: a line is negative.
/// </summary>
internal sealed class AcrossFlow(ImageNode gray, ImageNode flow, LineFilter filter)
    : ImageNode(gray.Shape, [gray, flow], filter.IsAnimated)
{
    public override int? Border => filter.Reach + 1;

    public override double Cost => 12 * filter.Reach;

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        var weights = filter.WeightsAt(evaluator.Frame);
        var threshold = All(filter.ThresholdAt(evaluator.Frame));
        var border = weights.Length;
        using var source = evaluator.Read(gray, target.Area.Inflate(border));
        using var tangents = evaluator.Read(flow, target.Area);
        using var paired = PairedSamples.Neighbours(source);
        ReadOnlySpan<float> pairs = paired.Plane(0);
        var (stride, width) = (paired.Stride, target.Width);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            ReadOnlySpan<float> centres = source.PaddedRow(0, y)[border..];
            ReadOnlySpan<float> xs = tangents.PaddedRow(0, y);
            ReadOnlySpan<float> ys = tangents.PaddedRow(1, y);
            var row = target.PaddedRow(0, y);
            for (var x = 0; x < width; x += Count)
            {
                var places = PairedSamples.Places((y - source.Area.Y) * stride + border, x, width);
                var (stepX, stepY) = (Load(ys, x) & First(width - x), -Load(xs, x) & First(width - x));
                var sum = Clamp(Load(centres, x), -1, 1) * All(weights[0]);
                for (var tap = 1; tap < weights.Length; tap++)
                {
                    var (right, down) = (stepX * All((float)tap), stepY * All((float)tap));
                    var both = PairedSamples.Bilinear(pairs, stride, places, right, down)
                        + PairedSamples.Bilinear(pairs, stride, places, -right, -down);
                    sum = Fma(both, All(weights[tap]), sum);
                }

                Store(row, x, sum - threshold);
            }
        }
    }
}
