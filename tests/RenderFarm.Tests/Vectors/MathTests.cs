using CsCheck;
using RenderFarm.Algorithms.Tone;
using RenderFarm.Algorithms.Vectors;
using Hash = RenderFarm.Algorithms.Vectors.Hash;

namespace RenderFarm.Tests.Vectors;

public sealed class MathTests
{
    [Fact]
    public void Vector_functions_agree_with_the_runtime() => Gen.Float[-20, 20].Check(x =>
    {
        var (all, size) = (Lanes.All(x), Math.Abs(x) + 1e-6f);
        Assert.Equal(1, VectorMath.Exp2(all)[3] / Math.Pow(2, x), 4e-7);
        Assert.Equal(Math.Log2(size), VectorMath.Log2(Lanes.All(size))[3], 2e-7 * Math.Max(1, Math.Abs(Math.Log2(size))));
        Assert.Equal(Math.Sin(Math.Tau * x), VectorMath.SinTurns(all)[3], 4e-7);
        Assert.Equal(Math.Cos(Math.Tau * x), VectorMath.CosTurns(all)[3], 6e-7);
    });

    [Fact]
    public void Scalar_functions_agree_with_the_runtime() => Gen.Double[-20, 20].Check(x =>
    {
        Assert.Equal(1, ScalarMath.Exp(x) / Math.Exp(x), 1e-14);
        Assert.Equal(Math.Log(Math.Abs(x) + 1e-9), ScalarMath.Log(Math.Abs(x) + 1e-9), 1e-14);
        Assert.Equal(Math.Sin(Math.Tau * x), ScalarMath.SinTurns(x), 1e-13);
    });

    [Fact]
    public void Srgb_goes_to_linear_light_and_back() => Gen.Float[0, 1].Check(x =>
    {
        var linear = default(SrgbToLinear).Map(Lanes.All(x));
        Assert.Equal(x <= 0.04045 ? x / 12.92 : Math.Pow((x + 0.055) / 1.055, 2.4), linear[0], 1e-6);
        Assert.Equal(x, default(LinearToSrgb).Map(linear)[0], 1e-6);
    });

    [Fact]
    public void The_vector_hash_equals_the_scalar_one() => Gen.Select(Gen.ULong, Gen.Int).Check(pair =>
        Assert.Equal(
            Hash.At(pair.Item1, unchecked(pair.Item2 + 5)),
            Hash.At(pair.Item1, Lanes.All(pair.Item2) + Lanes.Indices)[5]));
}
