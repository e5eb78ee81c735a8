using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Vectors;

/// <summary>
/// Elementary functions from plain arithmetic, good to about 3e-7. The runtime's own give different bits at different
/// vector widths.
/// </summary>
internal static class VectorMath
{
    private const float SmallestNormal = 1.17549435e-38f;

    /// <summary>The base-2 logarithm of a positive number.</summary>
    [MethodImpl(Inline)]
    public static Floats Log2(Floats x)
    {
        // x = 2^e · m with m in [√½, √2), and log m = 2 atanh s with s = (m − 1) / (m + 1).
        var exponent = (x.AsInt32() - All(0x3F3504F3)) >> 23;
        var m = (x.AsInt32() - (exponent << 23)).AsSingle();
        var s = (m - All(1f)) / (m + All(1f));
        var square = s * s;
        var series = Fma(square, All(0.4342559f), All(0.5765845f));
        series = Fma(square, series, All(0.9618008f));
        series = Fma(square, series, All(2.88539f));
        return Fma(s, series, ToFloats(exponent));
    }

    /// <summary>2 to the power x, held between 2^−125 and 2^127.</summary>
    [MethodImpl(Inline)]
    public static Floats Exp2(Floats x)
    {
        x = Clamp(x, -125, 127);
        var whole = Vector512.Round(x);
        var rest = x - whole;
        var series = Fma(rest, All(1.540353e-4f), All(1.3400432e-3f));
        series = Fma(rest, series, All(9.618129e-3f));
        series = Fma(rest, series, All(5.550327e-2f));
        series = Fma(rest, series, All(0.2402265f));
        series = Fma(rest, series, All(0.6931472f));
        series = Fma(rest, series, All(1f));
        return (series.AsInt32() + (Truncate(whole) << 23)).AsSingle();
    }

    [MethodImpl(Inline)]
    public static Floats Exp(Floats x) => Exp2(x * All(1.442695f));

    [MethodImpl(Inline)]
    public static Floats Log(Floats x) => Log2(x) * All(0.6931472f);

    /// <summary>x to a power, and 0 where x is not positive.</summary>
    [MethodImpl(Inline)]
    public static Floats Pow(Floats x, Floats power) =>
        Exp2(Log2(x) * power) & Vector512.GreaterThanOrEqual(x, All(SmallestNormal));

    /// <summary>As <see cref="Pow"/>, by a call, for a kernel that needs more powers than the compiler will inline.</summary>
    [MethodImpl(Kernel)]
    public static Floats PowApart(Floats x, Floats power)
    {
        // The compiler's budget grows with a method's length. A bare call to Pow would get too little on AVX2.
        var logarithm = Log2(x) * power;
        var isPositive = Vector512.GreaterThanOrEqual(x, All(SmallestNormal));
        return Exp2(logarithm) & isPositive;
    }

    /// <summary>The sine of an angle given in whole turns.</summary>
    [MethodImpl(Inline)]
    public static Floats SinTurns(Floats turns)
    {
        // Fold into a quarter turn either side of zero, where a short series is enough.
        var near = turns - Vector512.Round(turns);
        var size = Vector512.Abs(near);
        var folded = Min(size, All(0.5f) - size) | (near & All(-0f));
        var square = folded * folded;
        var series = Fma(square, All(-15.094643f), All(42.058693f));
        series = Fma(square, series, All(-76.70586f));
        series = Fma(square, series, All(81.60525f));
        series = Fma(square, series, All(-41.3417f));
        return folded * Fma(square, series, All(6.2831855f));
    }

    [MethodImpl(Inline)]
    public static Floats CosTurns(Floats turns) => SinTurns(turns - Vector512.Round(turns) + All(0.25f));

    [MethodImpl(Inline)]
    public static Floats Fraction(Floats x) => x - Vector512.Floor(x);

    /// <summary>From <paramref name="from"/> at 0 to <paramref name="to"/> at 1.</summary>
    [MethodImpl(Inline)]
    public static Floats Mix(Floats from, Floats to, Floats amount) => Fma(to - from, amount, from);
}
