using System.Runtime.InteropServices;
using RenderFarm.Storage.Formats;

namespace RenderFarm.Tests.Formats;

public sealed class SamplesTests
{
    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    public void Every_level_survives_a_round_trip(int depth)
    {
        var levels = Enumerable.Range(0, 1 << depth).ToArray();
        Assert.Equal(levels, Quantise([.. levels.Select(level => level / (float)levels[^1])], depth));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    public void Values_beside_a_half_round_as_the_exact_product_does(int depth)
    {
        var values = Enumerable.Range(-1, 65537)
            .Select(level => (float)((level + 0.5) / 65535))
            .SelectMany(half => new[] { float.BitDecrement(half), half, float.BitIncrement(half) })
            .ToArray();
        Assert.Equal(values.Select(value => TestPicture.Quantise(value, depth)), Quantise(values, depth));
    }

    private static int[] Quantise(float[] values, int depth)
    {
        using var tile = Tile.Rent(new Rect(0, 0, values.Length, 1), 1);
        values.CopyTo(tile.Row(0, 0));
        var bytes = new byte[values.Length * depth / 8];
        Samples.Quantise(tile.PaddedRow(0, 0), depth, bigEndian: false, bytes);
        return depth == 8 ? [.. bytes] : [.. MemoryMarshal.Cast<byte, ushort>(bytes).ToArray()];
    }
}
