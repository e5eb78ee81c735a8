using System.Numerics;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.BlueNoise.Sequential;

/// <summary>
/// Finds a crowd's tightest cluster in logarithmic time: the highest score, and of equals the first in reading order.
/// </summary>
/// <remarks>
/// The leaves of a binary tree are the best pixels of blocks of 16 by 4. A removal only lowers scores, so it leaves the
/// tree alone: entries are upper bounds, and one is corrected when it comes to the top.
/// </remarks>
internal sealed class Tournament : IDisposable
{
    private readonly Crowd _crowd;
    private readonly int _columns;
    private readonly int _leaves;
    private readonly long[] _tree;

    /// <summary>Takes the crowd over.</summary>
    [MethodImpl(Kernel)]
    public Tournament(Crowd crowd)
    {
        _crowd = crowd;
        _columns = crowd.Stride / Count;
        _leaves = _columns * (crowd.Rows / Crowd.RowGroup);
        _tree = new long[2 * _leaves];
        for (var leaf = 0; leaf < _leaves; leaf++)
        {
            _tree[_leaves + leaf] = BestOf(leaf % _columns, leaf / _columns);
        }

        for (var node = _leaves - 1; node > 0; node--)
        {
            _tree[node] = Greater(_tree[2 * node], _tree[2 * node + 1]);
        }
    }

    /// <summary>Removes the tightest cluster's pixel from a crowd that is not empty.</summary>
    [MethodImpl(Kernel)]
    public Spot TakeTightest()
    {
        var scores = _crowd.Scores;
        var best = _tree[1];
        while (scores[~(int)best] != (int)(best >> 32))
        {
            var (row, x) = Math.DivRem(~(uint)best, (uint)_crowd.Stride);
            best = Replay((int)(x / Count), (int)(row / Crowd.RowGroup));
        }

        var spot = _crowd.SpotAt(~(int)best);
        _crowd.Remove(spot);
        return spot;
    }

    /// <summary>Adds a pixel. That raises scores, so every block that its kernel touches is played again.</summary>
    [MethodImpl(Kernel)]
    public void Add(Spot spot)
    {
        _crowd.Add(spot);
        var kernel = _crowd.Kernel;
        var left = ScalarMath.Modulo(spot.X - kernel.Radius, _crowd.Width);
        var y = ScalarMath.Modulo(spot.Y - kernel.Radius, _crowd.Height);
        for (var rows = kernel.Height; rows > 0;)
        {
            var (band, rowInBand) = Math.DivRem(spot.Layer * _crowd.Height + y, Crowd.RowGroup);
            for (int x = left, columns = kernel.Width; columns > 0;)
            {
                Replay(x / Count, band);
                Skip(ref x, ref columns, Count - x % Count, _crowd.Width);
            }

            Skip(ref y, ref rows, Crowd.RowGroup - rowInBand, _crowd.Height);
        }

        foreach (var (later, _) in kernel.InTime)
        {
            Replay(spot.X / Count, (_crowd.Later(spot, later).Layer * _crowd.Height + spot.Y) / Crowd.RowGroup);
        }
    }

    public void Dispose() => _crowd.Dispose();

    /// <summary>Moves to the next block along a wrapped axis.</summary>
    [MethodImpl(Inline)]
    private static void Skip(ref int place, ref int remaining, int restOfBlock, int size)
    {
        var step = Math.Min(restOfBlock, size - place);
        remaining -= step;
        place = place + step == size ? 0 : place + step;
    }

    /// <summary>With no branch, since none could be predicted.</summary>
    [MethodImpl(Inline)]
    private static long Greater(long a, long b) => a - ((a - b) & ((a - b) >> 63));

    /// <summary>Brings a block's entry up to date, and returns the new winner of all.</summary>
    [MethodImpl(Kernel)]
    private long Replay(int column, int band)
    {
        var tree = _tree;
        var best = BestOf(column, band);
        for (var node = _leaves + band * _columns + column; node > 1; node >>= 1)
        {
            tree[node] = best;
            best = Greater(best, tree[node ^ 1]);
        }

        return tree[1] = best;
    }

    /// <summary>A block's entry: its highest score, above the complement of that pixel's index.</summary>
    [MethodImpl(Inline)]
    private long BestOf(int column, int band)
    {
        ReadOnlySpan<int> scores = _crowd.Scores;
        var stride = _crowd.Stride;
        var start = band * Crowd.RowGroup * stride + column * Count;
        var (a, b) = (Load(scores, start), Load(scores, start + stride));
        var (c, d) = (Load(scores, start + 2 * stride), Load(scores, start + 3 * stride));
        var score = Greatest(Vector512.Max(Vector512.Max(a, b), Vector512.Max(c, d)));
        var place = BitOperations.TrailingZeroCount(
            Holding(a, score) | Holding(b, score) << 16 | Holding(c, score) << 32 | Holding(d, score) << 48);
        return (long)score << 32 | (uint)~(start + (place >> 4) * stride + (place & 15));
    }

    [MethodImpl(Inline)]
    private static ulong Holding(Ints scores, int score) =>
        Vector512.Equals(scores, All(score)).ExtractMostSignificantBits();
}
