using System.Numerics;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Filters.Shapes;

/// <summary>Pixels of one row that are all above the threshold.</summary>
internal readonly record struct PixelRun(int Y, int Left, int Right);

/// <summary>The regions of one tile, seen alone. Piece i of them is run i.</summary>
internal sealed class TileRegions
{
    public TileRegions(Tile gray, float threshold, int imageWidth)
    {
        var above = 0;
        for (var y = gray.Area.Y; y < gray.Area.Bottom; y++)
        {
            var first = Runs.Count;
            FindRuns(gray, y, threshold);
            for (var index = first; index < Runs.Count; index++)
            {
                var run = Runs[index];
                Regions.Add(new Region(run.Right - run.Left, (long)y * imageWidth + run.Left));
                while (above < first && Runs[above].Right <= run.Left)
                {
                    above++;
                }

                for (var touching = above; touching < first && Runs[touching].Left < run.Right; touching++)
                {
                    Regions.Join(touching, index);
                }
            }

            above = first;
        }
    }

    public List<PixelRun> Runs { get; } = [];

    public Regions Regions { get; } = new();

    [MethodImpl(Kernel)]
    private void FindRuns(Tile gray, int y, float threshold)
    {
        var row = gray.PaddedRow(0, y);
        var (left, carry) = (0, 0UL);
        for (var x = 0; x <= gray.Width; x += Count)
        {
            var inside = (Vector512.GreaterThan(Load<float>(row, x), All(threshold)) & First(gray.Width - x))
                .ExtractMostSignificantBits();
            for (var changes = (inside ^ (inside << 1 | carry)) & 0xFFFF; changes != 0; changes &= changes - 1)
            {
                var lane = BitOperations.TrailingZeroCount(changes);
                if ((inside >> lane & 1) == 1)
                {
                    left = gray.Area.X + x + lane;
                }
                else
                {
                    Runs.Add(new PixelRun(y, left, gray.Area.X + x + lane));
                }
            }

            carry = inside >> (Count - 1);
        }
    }
}
