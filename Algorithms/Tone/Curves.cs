using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Tone;

internal readonly record struct PowerCurve(float Exponent) : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value) => VectorMath.Pow(value, All(Exponent));
}

internal readonly record struct SineCurve(float Cycles, float Phase) : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value) =>
        Fma(VectorMath.SinTurns(Fma(value, All(Cycles), All(Phase))), All(0.5f), All(0.5f));
}

/// <summary>The inverse of half a sine wave that rises from 0 to 1.</summary>
internal readonly struct ArcsineCurve : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value)
    {
        // Abramowitz and Stegun, 4.4.46: arccos x is √(1 − x) times a polynomial.
        var signed = Fma(Clamp(value, 0, 1), All(2f), All(-1f));
        var x = Vector512.Abs(signed);
        var series = Fma(x, All(-0.0012624911f), All(0.0066700901f));
        series = Fma(x, Fma(x, series, All(-0.0170881256f)), All(0.0308918810f));
        series = Fma(x, Fma(x, series, All(-0.0501743046f)), All(0.0889789874f));
        series = Fma(x, Fma(x, series, All(-0.2145988016f)), All(1.5707963050f));
        var fromEnd = Vector512.Sqrt(All(1f) - x) * series * All(1 / float.Pi);
        return Select(Vector512.LessThan(signed, Floats.Zero), fromEnd, All(1f) - fromEnd);
    }
}

/// <param name="Coefficients">From the highest power down.</param>
internal readonly record struct PolynomialCurve(float[] Coefficients) : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value)
    {
        var sum = All(Coefficients[0]);
        for (var term = 1; term < Coefficients.Length; term++)
        {
            sum = Fma(sum, value, All(Coefficients[term]));
        }

        return sum;
    }
}

/// <summary>The logistic curve, scaled to keep 0 and 1 where they are.</summary>
internal readonly struct SigmoidCurve(float contrast, float midpoint) : ICurve
{
    private readonly float _low = (float)Logistic(-contrast * midpoint);
    private readonly float _scale = (float)(1 / (Logistic(contrast * (1 - midpoint)) - Logistic(-contrast * midpoint)));

    [MethodImpl(Inline)]
    public Floats Map(Floats value) =>
        (All(1f) / (All(1f) + VectorMath.Exp((All(midpoint) - value) * All(contrast))) - All(_low)) * All(_scale);

    private static double Logistic(double x) => 1 / (1 + ScalarMath.Exp(-x));
}

/// <summary>The distance from a value, scaled so that the farther of 0 and 1 gives 1.</summary>
internal readonly record struct FoldCurve(float Fold) : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value) => Vector512.Abs(value - All(Fold)) / All(Math.Max(Fold, 1 - Fold));
}

internal readonly record struct ThresholdCurve(float Threshold) : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value) => All(1f) & Vector512.GreaterThan(value, All(Threshold));
}

internal readonly record struct PosterizeCurve(float Gaps) : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value) => Vector512.Round(Clamp(value, 0, 1) * All(Gaps)) / All(Gaps);
}
