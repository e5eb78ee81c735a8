using System.IO.Compression;
using CsCheck;
using RenderFarm.Storage.Formats.Deflate;

namespace RenderFarm.Tests.Formats;

public sealed class DeflaterTests
{
    private const int Cases = 150;

    /// <summary>Noise of any skew, among runs of any length at the given distance.</summary>
    private static readonly Gen<(byte[] Data, int Distance)> Inputs = Gen.Select(
        Gen.Int,
        Gen.OneOf(Gen.Int[0, 200], Gen.Int[0, 5000], Gen.Int[30_000, 600_000]),
        Gen.OneOf(Gen.Int[1, 8], Gen.Int[1, 32_768]),
        Gen.OneOf(Gen.Int[0, 20], Gen.Int[0, 3000]),
        Gen.Double[0.01, 0.99],
        (seed, length, distance, longestRun, skew) =>
        {
            var random = new Random(seed);
            var data = new byte[length];
            for (var at = 0; at < length;)
            {
                for (var end = Math.Min(length, at + 1 + random.Next(200)); at < end; at++)
                {
                    data[at] = (byte)(int)Math.Log(1 - random.NextDouble(), skew);
                }

                for (var end = Math.Min(length, at + random.Next(longestRun)); at < end && at >= distance; at++)
                {
                    data[at] = data[at - distance];
                }
            }

            return (data, distance);
        });

    [Fact]
    public void Zlib_inflates_whatever_is_compressed() =>
        ForSeededCases(Inputs, input => AssertRoundTrip(input.Data, input.Distance));

    [Fact]
    public void A_run_of_any_length_comes_back()
    {
        for (var length = 0; length < 800; length++)
        {
            AssertRoundTrip([1, 2, .. new byte[length], 3], 1);
            AssertRoundTrip(new byte[length], 3);
        }
    }

    [Fact]
    public void Data_that_misleads_the_sample_is_stored()
    {
        var data = new byte[DeflateBlock.MostBytes];
        new Random(1).NextBytes(data);
        for (var at = 0; at < data.Length; at += 7)
        {
            data[at] = 0;
        }

        AssertRoundTrip(data, 1);
    }

    [Fact]
    public void Checksums_match_their_plain_twin_however_the_data_is_cut() =>
        ForSeededCases(Gen.Select(Inputs, Gen.Double[0, 1]), input =>
        {
            var data = input.Item1.Data.Select(value => (byte)~value).ToArray();
            var cut = (int)(data.Length * input.Item2);
            var first = Adler32.Append(Adler32.Empty, data.AsSpan(..cut));
            var second = Adler32.Append(Adler32.Empty, data.AsSpan(cut..));
            Assert.Equal(PlainAdler32(data), Adler32.Append(first, data.AsSpan(cut..)));
            Assert.Equal(PlainAdler32(data), Adler32.Combine(first, second, data.Length - cut));
        });

    [Fact]
    public void Codes_are_complete_and_no_longer_than_their_limit()
    {
        var weight = Gen.Select(Gen.Int[0, 1 << 18], Gen.Int[0, 20], (value, shift) => value >> shift);
        var codes = Gen.OneOf(
            Gen.Select(weight.Array[2, 19], Gen.Const(7)),
            Gen.Select(weight.Array[2, 286], Gen.Const(14)));
        ForSeededCases(codes, code =>
        {
            var (weights, limit) = code;
            var lengths = new byte[weights.Length];
            HuffmanCode.ChooseLengths(weights, limit, lengths);
            Assert.All(weights.Zip(lengths), pair => Assert.InRange(pair.Second, Math.Sign(pair.First), limit));
            Assert.Equal(1 << limit, lengths.Where(length => length > 0).Sum(length => 1 << (limit - length)));
        });
    }

    [Fact]
    public void A_shallow_code_is_optimal() => ForSeededCases(Gen.Int[100, 1000].Array[2, 286], weights =>
    {
        var lengths = new byte[weights.Length];
        HuffmanCode.ChooseLengths(weights, 14, lengths);
        var nodes = weights.ToList();
        var least = 0;
        while (nodes.Count > 1)
        {
            nodes.Sort();
            least += nodes[0] + nodes[1];
            nodes = [nodes[0] + nodes[1], .. nodes[2..]];
        }

        Assert.Equal(least, weights.Zip(lengths, (weight, length) => weight * length).Sum());
    });

    internal static uint PlainAdler32(byte[] data)
    {
        var (low, high) = (1u, 0u);
        foreach (var value in data)
        {
            low = (low + value) % 65521;
            high = (high + low) % 65521;
        }

        return high << 16 | low;
    }

    /// <summary>A seed given to <c>Sample</c> fixes only its first case, so each case has its own.</summary>
    private static void ForSeededCases<T>(Gen<T> cases, Action<T> assert)
    {
        for (var seed = 1u; seed <= Cases; seed++)
        {
            cases.Sample(assert, seed: new PCG(1, seed * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }

    private static void AssertRoundTrip(byte[] data, int distance)
    {
        using var deflater = new Deflater(Deflater.MostBytes(data.Length));
        deflater.Write(Deflater.StreamStart);
        deflater.Compress(data, distance);
        deflater.EndStream();
        Assert.InRange(deflater.Written.Length, 0, Deflater.MostBytes(data.Length));

        using var inflater = new ZLibStream(new MemoryStream(deflater.Written.ToArray()), CompressionMode.Decompress);
        using var inflated = new MemoryStream();
        inflater.CopyTo(inflated);
        Assert.True(data.AsSpan().SequenceEqual(inflated.ToArray()), "Other bytes came back.");
    }
}
