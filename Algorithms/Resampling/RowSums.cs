using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Resampling;

/// <summary>The vertical half of a separable filter: each row gains a weighted sum of source rows.</summary>
internal static class RowSums
{
    /// <param name="starts">For each target row and term, where the source row starts.</param>
    /// <param name="weights">For each target row and term, its weight.</param>
    /// <param name="terms">The source rows that each target row sums.</param>
    [MethodImpl(Kernel)]
    public static void Add(
        ReadOnlySpan<float> source,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<float> weights,
        int terms,
        Tile target,
        int channel)
    {
        var x = 0;
        var width = RoundUp(target.Width);
        for (; x + 4 * Count <= width; x += 4 * Count)
        {
            AddWide(source[x..], starts, weights, terms, target.Plane(channel)[x..], target.Stride, target.Height);
        }

        for (; x < width; x += Count)
        {
            var plane = target.Plane(channel);
            for (int row = 0, at = x; row < target.Height; row++, at += target.Stride)
            {
                var sum = Load<float>(plane, at);
                for (var term = row * terms; term < (row + 1) * terms; term++)
                {
                    sum = Fma(Load(source, starts[term] + x), All(weights[term]), sum);
                }

                Store(plane, at, sum);
            }
        }
    }

    /// <summary>Several sums at once hide the latency of a multiply-add.</summary>
    [MethodImpl(Kernel)]
    private static void AddWide(
        ReadOnlySpan<float> source, ReadOnlySpan<int> starts, ReadOnlySpan<float> weights, int terms,
        Span<float> plane, int stride, int rows)
    {
        for (int row = 0, at = 0; row < rows; row++, at += stride)
        {
            var rowStarts = starts.Slice(row * terms, terms);
            var rowWeights = weights.Slice(row * terms, rowStarts.Length);
            var (a, b) = (Load<float>(plane, at), Load<float>(plane, at + Count));
            var (c, d) = (Load<float>(plane, at + 2 * Count), Load<float>(plane, at + 3 * Count));
            for (var term = 0; term < rowStarts.Length; term++)
            {
                var start = rowStarts[term];
                var weight = All(rowWeights[term]);
                a = Fma(Load(source, start), weight, a);
                b = Fma(Load(source, start + Count), weight, b);
                c = Fma(Load(source, start + 2 * Count), weight, c);
                d = Fma(Load(source, start + 3 * Count), weight, d);
            }

            Store(plane, at, a);
            Store(plane, at + Count, b);
            Store(plane, at + 2 * Count, c);
            Store(plane, at + 3 * Count, d);
        }
    }
}
