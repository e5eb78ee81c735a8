using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using RenderFarm.Algorithms.Vectors;
using Bytes = System.Runtime.Intrinsics.Vector512<byte>;

namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>
/// Looks up and joins the words of 64 bytes at once, on machines that can shuffle bytes across a whole vector. The
/// bits are those that a byte at a time gives.
/// </summary>
internal static class WideCoder
{
    public const int Width = 64;

    private const int MostBits = 4 * BitWriter.LongestCode;

    public static bool IsSupported => Avx512Vbmi.IsSupported;

    /// <summary>Turns whole vectors of data into phrases, at most one for four bytes, and gives their number.</summary>
    /// <param name="phrases">Each has its length in the low byte, and its bits above.</param>
    [MethodImpl(Lanes.Kernel)]
    public static int Join(ReadOnlySpan<byte> data, HuffmanCode code, Span<ulong> phrases)
    {
        var count = 0;
        for (var at = 0; at < data.Length; at += Width)
        {
            var symbols = Lanes.Load(data, at);
            var lengths = LookUp(code.Lengths, symbols).AsUInt32();
            var low = LookUp(code.LowBytes, symbols).AsUInt16();
            var high = LookUp(code.HighBytes, symbols).AsUInt16();

            // Of a lane's four symbols, the first and third are even. Join them in twos, then in fours.
            var even = ((low & Vector512.Create<ushort>(0x00FF)) | (high << 8)).AsUInt32();
            var odd = ((low >> 8) | (high & Vector512.Create<ushort>(0xFF00))).AsUInt32();
            var (lowByte, lowHalf) = (Lanes.All(0xFFu), Lanes.All(0xFFFFu));
            var front = (even & lowHalf) | Avx512F.ShiftLeftLogicalVariable(odd & lowHalf, lengths & lowByte);
            var back = (even >> 16) | Avx512F.ShiftLeftLogicalVariable(odd >> 16, (lengths >> 16) & lowByte);
            var twos = lengths + (lengths >> 8);
            var frontBits = (twos & lowByte).AsUInt64();
            var fourBits = ((twos + (twos >> 16)) & lowByte).AsUInt64();

            var lowLane = Vector512.Create<ulong>(uint.MaxValue);
            var first = (front.AsUInt64() & lowLane) | Shift(back.AsUInt64() & lowLane, frontBits & lowLane);
            var second = (front.AsUInt64() >> 32) | Shift(back.AsUInt64() >> 32, frontBits >> 32);
            var (firstBits, secondBits) = (fourBits & lowLane, fourBits >> 32);
            if (Vector512.LessThanOrEqualAll(firstBits + secondBits, Vector512.Create<ulong>(MostBits)))
            {
                Lanes.Store(phrases, count, ((first | Shift(second, firstBits)) << 8) | (firstBits + secondBits));
                count += 8;
                continue;
            }

            (first, second) = ((first << 8) | firstBits, (second << 8) | secondBits);
            var turns = Vector512.Create(0UL, 8, 1, 9, 2, 10, 3, 11);
            Lanes.Store(phrases, count, Avx512F.PermuteVar8x64x2(first, turns, second));
            Lanes.Store(phrases, count + 8, Avx512F.PermuteVar8x64x2(first, turns + Vector512.Create(4UL), second));
            count += 16;
        }

        return count;
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector512<ulong> Shift(Vector512<ulong> bits, Vector512<ulong> counts) =>
        Avx512F.ShiftLeftLogicalVariable(bits, counts);

    [MethodImpl(Lanes.Inline)]
    private static Bytes LookUp(ReadOnlySpan<byte> table, Bytes symbols) => Avx512BW.BlendVariable(
        Avx512Vbmi.PermuteVar64x8x2(Lanes.Load(table, 0), symbols, Lanes.Load(table, Width)),
        Avx512Vbmi.PermuteVar64x8x2(Lanes.Load(table, 2 * Width), symbols, Lanes.Load(table, 3 * Width)),
        symbols);
}
