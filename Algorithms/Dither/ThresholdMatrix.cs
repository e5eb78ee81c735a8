namespace RenderFarm.Algorithms.Dither;

/// <summary>A small matrix of ranks, as an image of thresholds.</summary>
internal sealed class ThresholdMatrix : ImageNode
{
    private readonly float[] _thresholds;

    /// <param name="ranks">Row by row. Only their order counts, so they may start at 1, skip or repeat.</param>
    public ThresholdMatrix(int width, long[] ranks)
        : base(new ImageShape(width, ranks.Length / width, 1, Wrap.Both), [])
    {
        // A rank's threshold is the middle of the share of pixels that it stands for.
        var (byRank, below) = (new Dictionary<long, float>(), 0);
        foreach (var (rank, count) in ranks.CountBy(rank => rank).OrderBy(entry => entry.Key))
        {
            byRank[rank] = (float)((below + count / 2.0) / ranks.Length);
            below += count;
        }

        _thresholds = Array.ConvertAll(ranks, rank => byRank[rank]);
    }

    /// <summary>
    /// Bayer's matrix, whose side is a power of two: each quarter is 4 × the half-size one, plus 0 2 / 3 1.
    /// </summary>
    public static ThresholdMatrix Bayer(int side)
    {
        var ranks = new long[side * side];
        for (var index = 0; index < ranks.Length; index++)
        {
            for (int x = index % side, y = index / side, span = 1; span < side; x /= 2, y /= 2, span *= 2)
            {
                ranks[index] = 4 * ranks[index] + 2 * ((x ^ y) & 1) + (y & 1);
            }
        }

        return new ThresholdMatrix(side, ranks);
    }

    public override void Render(Evaluator evaluator, Tile target)
    {
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            _thresholds.AsSpan(y * Shape.Width + target.Area.X, target.Width).CopyTo(target.Row(0, y));
        }
    }
}
