using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>The weights of four samples in a row, for a position between the middle two.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Cubic(Floats first, Floats second, Floats third, Floats fourth)
{
    /// <summary>Passes through the samples.</summary>
    [MethodImpl(Inline)]
    public static Cubic CatmullRom(Floats t)
    {
        var rest = All(1f) - t;
        var dip = All(-0.5f) * t * rest;
        var (first, fourth) = (dip * rest, dip * t);
        return new Cubic(first, rest - first - first + fourth, t - fourth - fourth + first, fourth);
    }

    /// <summary>Smooths the samples, and bends without a kink.</summary>
    [MethodImpl(Inline)]
    public static Cubic Spline(Floats t)
    {
        var rest = All(1f) - t;
        var (first, fourth) = (rest * rest * rest * All(1f / 6), t * t * t * All(1f / 6));
        return new Cubic(
            first, All(2f / 3) - t * t + All(3f) * fourth, All(2f / 3) - rest * rest + All(3f) * first, fourth);
    }

    [MethodImpl(Inline)]
    public Floats Sum(Floats a, Floats b, Floats c, Floats d) => a * first + b * second + (c * third + d * fourth);

    /// <summary>The sum, held between the middle samples.</summary>
    [MethodImpl(Inline)]
    public Floats Held(Floats a, Floats b, Floats c, Floats d) => Min(Max(Sum(a, b, c, d), Min(b, c)), Max(b, c));

    /// <summary>As the other, for runs of four that lie within two vectors from <paramref name="start"/>.</summary>
    [MethodImpl(Inline)]
    public Floats Held(ReadOnlySpan<float> row, int start, Ints offsets) => Held(
        PickFromTwo(row, start, offsets),
        PickFromTwo(row, start, offsets + All(1)),
        PickFromTwo(row, start, offsets + All(2)),
        PickFromTwo(row, start, offsets + All(3)));
}
