using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>The checksum of a zlib stream (RFC 1950): the sum of the bytes, and the sum of those sums.</summary>
internal static class Adler32
{
    public const uint Empty = 1;

    private const uint Modulus = 65521;
    private const int Width = 64;

    // Few enough vectors that the sums of sums, added over all lanes, fit 32 bits.
    private const int MostBytes = 512 * Width;

    public static uint Append(uint checksum, ReadOnlySpan<byte> data)
    {
        while (data.Length >= Width)
        {
            var length = Math.Min(MostBytes, data.Length & -Width);
            checksum = Combine(checksum, OfVectors(data[..length]), length);
            data = data[length..];
        }

        var (low, high) = (checksum & 0xFFFF, checksum >> 16);
        foreach (var value in data)
        {
            low += value;
            high += low;
        }

        return Pack(low, high);
    }

    /// <summary>The checksum of two stretches of bytes, one after the other.</summary>
    public static uint Combine(uint first, uint second, long secondLength)
    {
        ulong carried = (first & 0xFFFF) + Modulus - 1;
        var high = (first >> 16) + (second >> 16) + carried * (ulong)(secondLength % Modulus);
        return Pack(carried + (second & 0xFFFF), high);
    }

    [MethodImpl(Lanes.Kernel)]
    private static uint OfVectors(ReadOnlySpan<byte> data)
    {
        // A lane holds four bytes. Each byte counts once for every byte from itself to the end, which is a whole
        // vector for every vector from its own on, less its place in the vector.
        var (sums, sumsOfSums, placesInLane) = (Bits.Zero, Bits.Zero, Bits.Zero);
        for (var at = 0; at < data.Length; at += Width)
        {
            var lanes = Lanes.Load(data, at).AsUInt32();
            var odd = (lanes >> 8) & Lanes.All(0x00FF00FFu);
            var pairs = (lanes & Lanes.All(0x00FF00FFu)) + odd;
            var upper = pairs >> 16;
            sums += (pairs & Lanes.All(0xFFFFu)) + upper;
            sumsOfSums += sums;
            placesInLane += (odd & Lanes.All(0xFFFFu)) + (odd >> 16) + upper + upper;
        }

        var places = Vector512.Sum(sums * (Lanes.Indices.AsUInt32() << 2) + placesInLane);
        return Pack(1 + Vector512.Sum(sums), (ulong)Vector512.Sum(sumsOfSums) * Width - places + (ulong)data.Length);
    }

    private static uint Pack(ulong low, ulong high) => (uint)(high % Modulus << 16 | low % Modulus);
}
