using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>A distance before its root, built up an axis at a time. It never falls as an offset grows.</summary>
internal interface IMetric
{
    /// <summary>The measure of an offset along one axis.</summary>
    static abstract Floats Of(Floats offset, Floats exponent);

    /// <summary>A measure with one more axis.</summary>
    static abstract Floats Add(Floats measure, Floats offset, Floats exponent);
}

internal readonly struct SumOfSquares : IMetric
{
    [MethodImpl(Inline)]
    public static Floats Of(Floats offset, Floats exponent) => offset * offset;

    [MethodImpl(Inline)]
    public static Floats Add(Floats measure, Floats offset, Floats exponent) => Fma(offset, offset, measure);
}

internal readonly struct SumOfLengths : IMetric
{
    [MethodImpl(Inline)]
    public static Floats Of(Floats offset, Floats exponent) => Vector512.Abs(offset);

    [MethodImpl(Inline)]
    public static Floats Add(Floats measure, Floats offset, Floats exponent) => measure + Vector512.Abs(offset);
}

internal readonly struct GreatestLength : IMetric
{
    [MethodImpl(Inline)]
    public static Floats Of(Floats offset, Floats exponent) => Vector512.Abs(offset);

    [MethodImpl(Inline)]
    public static Floats Add(Floats measure, Floats offset, Floats exponent) => Max(measure, Vector512.Abs(offset));
}

internal readonly struct SumOfPowers : IMetric
{
    // Ten inlined powers would use up the compiler's budget, and leave the search's small methods as calls.
    [MethodImpl(Inline)]
    public static Floats Of(Floats offset, Floats exponent) => VectorMath.PowApart(Vector512.Abs(offset), exponent);

    [MethodImpl(Inline)]
    public static Floats Add(Floats measure, Floats offset, Floats exponent) => measure + Of(offset, exponent);
}
