using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Filters;

/// <summary>One axis of an image that has been shrunk, perhaps several times, on its way to a wide blur.</summary>
/// <param name="FromPixels">Where the full image's pixels fall among the cells.</param>
/// <param name="Variance">How much the shrinking has blurred already, in square pixels of the full image.</param>
internal sealed record CoarseAxis(int Cells, bool Wraps, AxisMap FromPixels, double Variance)
{
    public const int Factor = 4;

    /// <summary>Cells beyond an unwrapped edge. The outermost sees only the held edge, so holding it is exact.</summary>
    private const int Margin = 3;

    /// <summary>The variance of a cubic B-spline, which both shrinks and enlarges.</summary>
    private const double SplineVariance = 1.0 / 3;

    /// <summary>Where this axis's cells fall among those of the next finer one.</summary>
    public AxisMap ToFiner { get; private init; } = new(1, 0);

    public static CoarseAxis Whole(int pixels, bool wraps) => new(pixels, wraps, new AxisMap(1, 0), 0);

    public CoarseAxis Shrunk()
    {
        // A wrapped axis must hold a whole number of cells, so its step may be a little under the factor.
        var inside = ScalarMath.DivideUp(Cells, Factor);
        var (step, margin) = Wraps ? ((double)Cells / inside, 0) : (Factor, Margin);
        var toFiner = new AxisMap(step, (0.5 - margin) * step - 0.5);
        var fromPixels = new AxisMap(FromPixels.Scale / step, (FromPixels.Origin - toFiner.Origin) / step);
        var variance = Variance + SplineVariance / (fromPixels.Scale * fromPixels.Scale);
        return new CoarseAxis(inside + 2 * margin, Wraps, fromPixels, variance) { ToFiner = toFiner };
    }

    /// <summary>The blur, in cells, that with the shrinking and the enlarging makes up a sigma in pixels.</summary>
    public Gaussian Remainder(double sigma)
    {
        var variance = (sigma * sigma - Variance) * FromPixels.Scale * FromPixels.Scale - SplineVariance;

        // Twice round a wrapped axis is already flat.
        return new Gaussian(Math.Min(Math.Sqrt(Math.Max(variance, 0)), Wraps ? 2.0 * Cells : double.MaxValue));
    }
}
