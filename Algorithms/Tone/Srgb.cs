using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Tone;

internal readonly struct SrgbToLinear : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value) => Select(
        Vector512.GreaterThan(value, All(0.04045f)),
        VectorMath.Pow((value + All(0.055f)) * All(1 / 1.055f), All(2.4f)),
        value * All(1 / 12.92f));
}

internal readonly struct LinearToSrgb : ICurve
{
    [MethodImpl(Inline)]
    public Floats Map(Floats value) => Select(
        Vector512.GreaterThan(value, All(0.0031308f)),
        Fma(VectorMath.Pow(value, All(1 / 2.4f)) - All(1f), All(1.055f), All(1f)),
        value * All(12.92f));
}
