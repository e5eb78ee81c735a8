using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>A stretch in which every byte repeats the one a fixed distance before it.</summary>
internal readonly record struct Run(int Start, int Length);

/// <summary>Finds the runs that are worth a Deflate match.</summary>
internal static class Runs
{
    /// <summary>A match costs about as much as this many one-bit literals, and far more time.</summary>
    public const int Shortest = 16;

    public const int Longest = 258;

    private const int Window = 64;

    /// <summary>The most runs that so many bytes can hold.</summary>
    public static int Most(int length) => length / Shortest + 1;

    /// <summary>Lists the runs in order, and gives their number.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static int Find(ReadOnlySpan<byte> data, int distance, Span<Run> runs)
    {
        var count = 0;
        var at = data.Length < distance + Window ? data.Length : distance;
        while (at < data.Length)
        {
            // Keep the bits that start sixteen set bits.
            var starts = Repeats(data, at, distance);
            starts &= starts >> 1;
            starts &= starts >> 2;
            starts &= starts >> 4;
            starts &= starts >> 8;
            if (starts == 0)
            {
                at += Window - Shortest;
                continue;
            }

            var start = at + BitOperations.TrailingZeroCount(starts);
            at = start;
            for (var more = Window; more == Window && at < data.Length; at += more)
            {
                more = BitOperations.TrailingZeroCount(~Repeats(data, at, distance));
            }

            // A match is at least three bytes long, so a shorter end is left to literals.
            for (; at - start >= 3; start += Longest)
            {
                runs[count++] = new Run(start, Math.Min(at - start, Longest));
            }
        }

        return count;
    }

    /// <summary>Bit i says whether byte <c>at + i</c> is a repeat. Bits past the end are clear.</summary>
    [MethodImpl(Lanes.Inline)]
    private static ulong Repeats(ReadOnlySpan<byte> data, int at, int distance)
    {
        var inside = Math.Min(at, data.Length - Window);
        var same = Vector512.Equals(Lanes.Load(data, inside), Lanes.Load(data, inside - distance));
        return same.ExtractMostSignificantBits() >> (at - inside);
    }
}
