using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats;

/// <summary>
/// Floats as a file's samples. At 16 bits a sample is round(v · 65535) after clamping, with NaN as 0; at 8 bits it is
/// the high byte of that; at 32 bits it is the float itself.
/// </summary>
internal static class Samples
{
    private const int Step = 2 * Lanes.Count;

    /// <summary>Fills <paramref name="target"/>, and no more, from a <see cref="Tile.PaddedRow"/>.</summary>
    /// <param name="bigEndian">The byte order of 16-bit samples. Floats keep the machine's.</param>
    [MethodImpl(Lanes.Kernel)]
    public static void Quantise(ReadOnlySpan<float> paddedRow, int depth, bool bigEndian, Span<byte> target)
    {
        if (depth == 32)
        {
            MemoryMarshal.AsBytes(paddedRow)[..target.Length].CopyTo(target);
            return;
        }

        var stepBytes = Step * depth / 8;
        for (var x = 0; !target.IsEmpty; x += Step)
        {
            var first = Round(Lanes.Load(paddedRow, x));
            var words = Vector512.Narrow(first, Round(Lanes.Load(paddedRow, x + Lanes.Count)));
            var bytes = depth == 8 ? Vector512.Narrow(words >> 8, words >> 8)
                : bigEndian ? ((words << 8) | (words >> 8)).AsByte()
                : words.AsByte();
            if (target.Length < stepBytes)
            {
                CopyStart(bytes, target);
                return;
            }

            if (depth == 8)
            {
                bytes.GetLower().CopyTo(target);
            }
            else
            {
                bytes.CopyTo(target);
            }

            target = target[stepBytes..];
        }
    }

    /// <summary>Floats from 2^23 are whole, so one fused step rounds the exact product into the low bits.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Bits Round(Floats value) =>
        Lanes.Fma(Lanes.Clamp(value, 0, 1), Lanes.All(65535f), Lanes.All(8388608f)).AsUInt32();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void CopyStart(Vector512<byte> bytes, Span<byte> target) =>
        MemoryMarshal.AsBytes(new ReadOnlySpan<Vector512<byte>>(in bytes))[..target.Length].CopyTo(target);
}
