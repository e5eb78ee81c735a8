using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Resampling;

internal enum Filter
{
    Mitchell,
    Box,
    Triangle,
    Cubic,
    CatmullRom,
    Lanczos,
}

/// <summary>The curves by which samples between pixels are interpolated.</summary>
internal static class FilterCurves
{
    /// <summary>The number of source samples under the curve, when it is not widened to shrink.</summary>
    public static int Taps(this Filter filter) => filter switch
    {
        Filter.Box => 1,
        Filter.Triangle => 2,
        Filter.Lanczos => 6,
        _ => 4,
    };

    /// <summary>The weight of a sample at a distance. Lanczos weights sum only roughly to 1.</summary>
    [MethodImpl(Kernel)]
    public static Floats Weight(this Filter filter, Floats distance)
    {
        var x = Vector512.Abs(distance);
        return filter switch
        {
            Filter.Mitchell => Spline(x, 1f / 3, 1f / 3),
            Filter.Cubic => Spline(x, 1, 0),
            Filter.CatmullRom => Spline(x, 0, 0.5f),
            Filter.Box => All(1f) & Vector512.LessThanOrEqual(x, All(0.5f)),
            Filter.Triangle => Max(All(1f) - x, Floats.Zero),
            _ => Lanczos(x),
        };
    }

    /// <summary>
    /// The weight under a widened curve. A box weighs each sample by the part of its square that it covers.
    /// </summary>
    [MethodImpl(Kernel)]
    public static Floats SpreadWeight(this Filter filter, Floats distance, float spread) => filter == Filter.Box
        ? Clamp(All((spread + 1) / 2) - Vector512.Abs(distance), 0, 1)
        : filter.Weight(distance / All(spread));

    /// <summary>Mitchell and Netravali's family of cubics.</summary>
    [MethodImpl(Inline)]
    private static Floats Spline(Floats x, float b, float c)
    {
        var near = Fma(Fma(x, All(2 - 1.5f * b - c), All(2 * b + c - 3)), x * x, All(1 - b / 3));
        var rest = Max(All(2f) - x, Floats.Zero);
        var far = Fma(rest, All(b / 6 + c), All(-c)) * rest * rest;
        return Select(Vector512.LessThan(x, All(1f)), near, far);
    }

    [MethodImpl(Kernel)]
    private static Floats Lanczos(Floats x)
    {
        x = Max(x, All(1e-6f));
        var lobes = VectorMath.SinTurns(x * All(0.5f)) * VectorMath.SinTurns(x * All(1f / 6));
        return (lobes * All(3 / (float.Pi * float.Pi)) / (x * x)) & Vector512.LessThan(x, All(3f));
    }
}
