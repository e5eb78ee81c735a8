using RenderFarm.Algorithms.Filters;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>
/// Noise with blobs the size of the pattern's, and values spread evenly from 0 to 1. Cut at a tone, it already has
/// that tone's share of dots. White noise would blur to nothing and leave highlights bare.
/// </summary>
internal sealed class Grain(ImageNode white, Track radius) : ImageNode(white.Shape, [white], radius.IsAnimated)
{
    /// <summary>With this slope the logistic curve is within 0.01 of the normal distribution.</summary>
    private const double LogisticSlope = 1.702;

    public override int? Border => Gaussian.RadiusFor(radius.Greatest, Reaction.Sigmas);

    public override double Cost => 20;

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        var (narrow, wide) = Reaction.Filters(radius.At(evaluator.Frame));
        var variance = (Overlap(narrow, narrow) - 2 * Overlap(narrow, wide) + Overlap(wide, wide)) / 12;
        var slope = All((float)(LogisticSlope / Math.Sqrt(variance)));
        using var noise = evaluator.Read(white, target.Area.Inflate(wide.Radius));
        using var surround = Tile.Rent(target.Area, 1);
        narrow.Blur(noise, target);
        wide.Blur(noise, surround);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var row = target.PaddedRow(0, y);
            var around = surround.PaddedRow(0, y);
            for (var x = 0; x < target.Width; x += Count)
            {
                var odds = VectorMath.Exp((Load<float>(around, x) - Load<float>(row, x)) * slope);

                // Short of 0 and 1, so that black and white get no dots.
                Store(row, x, Clamp(All(1f) / (All(1f) + odds), 1f / 255, 254f / 255));
            }
        }
    }

    /// <summary>The sum of the products of two round filters' weights.</summary>
    private static double Overlap(Gaussian narrow, Gaussian wide)
    {
        var sum = 0.0;
        for (var tap = -narrow.Radius; tap <= narrow.Radius; tap++)
        {
            sum += (double)narrow.Weights[Math.Abs(tap)] * wide.Weights[Math.Abs(tap)];
        }

        return sum * sum;
    }
}
