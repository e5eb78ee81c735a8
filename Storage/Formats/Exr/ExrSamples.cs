using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Storage.Formats.Exr;

/// <summary>Floats as EXR's samples: never clamped, and with colour premultiplied, as the format defines it.</summary>
internal static class ExrSamples
{
    /// <summary>Fills <paramref name="target"/> in whole vectors, from padded rows.</summary>
    /// <param name="alphas">What to multiply by, or empty.</param>
    [MethodImpl(Kernel)]
    public static void Convert(
        ReadOnlySpan<float> row, ReadOnlySpan<float> alphas, int width, int depth, Span<byte> target)
    {
        for (var x = 0; x < width; x += Count)
        {
            var value = alphas.IsEmpty ? Load(row, x) : Load(row, x) * Load(alphas, x);
            if (depth == 32)
            {
                Store(MemoryMarshal.Cast<byte, float>(target), x, value);
            }
            else
            {
                var halves = ToHalves(value);
                Vector512.Narrow(halves, halves).GetLower().AsByte().CopyTo(target[(2 * x)..]);
            }
        }
    }

    /// <summary>The nearest half, ties to even, in each lane's low bits.</summary>
    [MethodImpl(Inline)]
    private static Bits ToHalves(Floats value)
    {
        var size = Min(Vector512.Abs(value), All(65536f));

        // Adding a power of two thirteen places higher rounds off the bits that a half lacks. Below 2^-14, the least
        // normal half, the step stays the same.
        var power = Max(size, All(1f / 16384)).AsUInt32() & All(0x7F800000u);
        var rounder = power + All(13u << 23);
        var steps = (size + rounder.AsSingle()).AsUInt32() - rounder;
        var half = (power >> 13) - All(113u << 10) + steps;
        var sign = (value.AsUInt32() >> 16) & All(0x8000u);
        return Select(Vector512.IsNaN(value).AsUInt32(), All(0x7E00u), half | sign);
    }
}
