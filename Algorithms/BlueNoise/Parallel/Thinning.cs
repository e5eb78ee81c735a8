using System.Numerics;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.BlueNoise.Parallel;

/// <summary>
/// A round's sweeps on one tile. A sweep takes every pixel whose score passes a threshold and is the highest near it.
/// The first keeps the density level across the whole mask, and the second stands in for taking one at a time.
/// </summary>
internal sealed class Thinning(Mask mask, Schedule schedule, Round round, Patch patch)
{
    /// <summary>Gives keys to the pixels that a round takes from the crowd which bears a mark.</summary>
    /// <param name="keys">Over the patch's area.</param>
    [MethodImpl(Kernel)]
    public void Run(Tile keys, bool seeds, CancellationToken cancellation)
    {
        using var crowd = new Crowd(mask, round.Level, keys, seeds ? Schedule.SeedKey : schedule.LastKey, !seeds);
        var known = patch.Known;
        var taken = new List<Spot>();
        foreach (var sweep in round.Sweeps.Where(sweep => sweep.ThinsSeeds || !seeds))
        {
            cancellation.ThrowIfCancellationRequested();
            known = patch.KnownAfter(sweep, known);
            var threshold = Schedule.Threshold(crowd.Kernel, sweep.To);
            taken.Clear();
            FindPeaks(crowd, known, threshold, sweep.Clearance, taken);

            // Grades span two sweeps' scores, since some pixels had to wait for a neighbour.
            var span = 2L * Math.Max(1, Schedule.Threshold(crowd.Kernel, sweep.From) - threshold);
            foreach (var spot in taken)
            {
                var excess = (long)crowd.Scores[crowd.IndexOf(spot)] - threshold;
                var grade = Schedule.Grades - 1 - (int)Math.Min(Schedule.Grades - 1, excess * Schedule.Grades / span);
                keys[spot.Layer, keys.Area.X + spot.X, keys.Area.Y + spot.Y] =
                    seeds ? schedule.KeyOfSeed(sweep, grade) : schedule.KeyOfZero(sweep, grade);
            }

            foreach (var spot in taken)
            {
                crowd.Remove(spot);
            }
        }
    }

    [MethodImpl(Kernel)]
    private void FindPeaks(Crowd crowd, Rect area, int threshold, int clearance, List<Spot> peaks)
    {
        ReadOnlySpan<int> scores = crowd.Scores;
        var (stride, right) = (crowd.Stride, area.Right);
        Span<int> candidates = new int[area.Width + Count];
        for (var layer = 0; layer < crowd.Layers; layer++)
        {
            for (var y = area.Y; y < area.Bottom; y++)
            {
                // The four nearest neighbours rule out most pixels, sixteen at a time.
                var (row, count) = (crowd.IndexOf(new Spot(0, y, layer)), 0);
                for (var x = area.X; x < right; x += Count)
                {
                    var at = row + x;
                    var beside = Vector512.Max(Load(scores, at - 1), Load(scores, at + 1));
                    var upright = Vector512.Max(Load(scores, at - stride), Load(scores, at + stride));
                    var bar = Vector512.Max(Vector512.Max(beside, upright), All(threshold));
                    var found = Vector512.GreaterThanOrEqual(Load(scores, at), bar).ExtractMostSignificantBits();

                    // The first is noted whether or not there is one, which spares a branch that cannot be predicted.
                    do
                    {
                        candidates[count] = x + BitOperations.TrailingZeroCount(found);
                        count += (int)((0 - found) >> 63);
                        found &= found - 1;
                    }
                    while (found != 0);
                }

                foreach (var x in candidates[..count])
                {
                    if (x < right && IsPeak(crowd, scores, new Spot(x, y, layer), clearance))
                    {
                        patch.AddCopies(new Spot(x, y, layer), peaks);
                    }
                }
            }
        }
    }

    /// <summary>Whether no pixel scores higher in the square around a spot, or as many layers before and after.</summary>
    [MethodImpl(Inline)]
    private static bool IsPeak(Crowd crowd, ReadOnlySpan<int> scores, Spot spot, int clearance)
    {
        var (index, side, stride) = (crowd.IndexOf(spot), 2 * clearance + 1, crowd.Stride);
        var highest = Ints.Zero;
        for (var x = 0; x < side; x += Count)
        {
            var column = Ints.Zero;
            for (int rows = side, at = index - clearance * stride - clearance + x; rows > 0; rows--, at += stride)
            {
                column = Vector512.Max(column, Load(scores, at));
            }

            highest = Vector512.Max(highest, column & First(side - x).AsInt32());
        }

        for (var apart = Math.Min(clearance, crowd.Layers / 2); apart > 0; apart--)
        {
            var after = scores[crowd.IndexOf(crowd.Later(spot, apart))];
            var before = scores[crowd.IndexOf(crowd.Later(spot, crowd.Layers - apart))];
            highest = Vector512.Max(highest, All(Math.Max(after, before)));
        }

        return !Vector512.GreaterThanAny(highest, All(scores[index]));
    }
}
