using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Gif;

internal readonly record struct CountedColor(int Color, int Count);

/// <summary>Counts colours in cells of 4×4×4, and keeps the mean of each cell. Each gray has a cell of its own.</summary>
internal sealed class ColorCensus : IDisposable
{
    private const int ColorCells = 1 << 18;
    private const int Cells = ColorCells + 256;

    // For each cell, the sums of red, green and blue, then the count.
    private readonly Blob _sums = Blob.Rent<long>(4 * Cells);

    public ColorCensus() => _sums.Bytes.Clear();

    [MethodImpl(Lanes.Kernel)]
    public void Add(ReadOnlySpan<int> colors)
    {
        var sums = _sums.As<long>();
        foreach (var color in colors)
        {
            if (color != GifColors.Clear)
            {
                Add(sums, color, 1);
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public void Add(ReadOnlySpan<CountedColor> colors)
    {
        foreach (var (color, count) in colors)
        {
            Add(_sums.As<long>(), color, count);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public CountedColor[] Means()
    {
        var means = new List<CountedColor>();
        for (var cell = _sums.As<long>(); !cell.IsEmpty; cell = cell[4..])
        {
            if (cell[3] > 0)
            {
                means.Add(new CountedColor(Mean(cell), (int)cell[3]));
            }
        }

        return [.. means];
    }

    /// <summary>Adds to sums of red, green and blue, which the count follows.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Accumulate(Span<long> sums, int color, long count)
    {
        sums[0] += count * GifColors.Part(color, 0);
        sums[1] += count * GifColors.Part(color, 1);
        sums[2] += count * GifColors.Part(color, 2);
        sums[3] += count;
    }

    /// <summary>The mean of what was accumulated.</summary>
    public static int Mean(ReadOnlySpan<long> sums)
    {
        var count = sums[3];
        return GifColors.Of(Divide(sums[0]), Divide(sums[1]), Divide(sums[2]));

        int Divide(long sum) => (int)((sum + count / 2) / count);
    }

    public void Dispose() => _sums.Dispose();

    [MethodImpl(Lanes.Inline)]
    private static void Add(Span<long> sums, int color, int count)
    {
        var isGray = color == (color & 0xFF) * 0x010101;
        var cell =
            isGray ? ColorCells + (color & 0xFF) : (color >> 6 & 0x3F000) | (color >> 4 & 0xFC0) | (color >> 2 & 0x3F);
        Accumulate(sums.Slice(4 * cell, 4), color, count);
    }
}
