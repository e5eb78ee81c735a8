using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Warps;

/// <summary>
/// The patch of the source that each pixel covers, found from its neighbours' places. A pixel that covers no more than
/// a source pixel takes one sample, and so stays sharp. Any other spreads a grid of samples over its patch.
/// </summary>
internal static class Footprints
{
    // The channels: the patch's two sides, each sample's weight, and the halvings of the source that suit its samples.
    public const int AcrossX = 0, AcrossY = 1, DownX = 2, DownY = 3, Weight = 4, Halvings = 5;

    /// <summary>A side whose square is under this counts as one pixel, so that rounding in a map blurs nothing.</summary>
    private const float AboutOne = 1.02f;

    /// <summary>No place is farther than this, where a double still resolves a small part of a pixel.</summary>
    private const float Farthest = 1e12f;

    /// <param name="places">For the area and one pixel around it.</param>
    /// <param name="side">Samples along each side of the grid.</param>
    /// <returns>A pixel with no place, and each lane past a row's end, has a weight of 0.</returns>
    public static Tile Measure(Places places, int side)
    {
        var area = places.Area.Inflate(-1);
        var patches = Tile.Rent(area, Halvings + 1);
        for (var y = area.Y; y < area.Bottom; y++)
        {
            MeasureRow(places, y, All(1f / (side * side)), patches);
        }

        return patches;
    }

    [MethodImpl(Kernel)]
    private static void MeasureRow(Places places, int y, Floats share, Tile patches)
    {
        ReadOnlySpan<double> xs = places.X(y), xsAbove = places.X(y - 1)[1..], xsBelow = places.X(y + 1)[1..];
        ReadOnlySpan<double> ys = places.Y(y), ysAbove = places.Y(y - 1)[1..], ysBelow = places.Y(y + 1)[1..];
        Span<float> acrossXs = patches.PaddedRow(AcrossX, y), acrossYs = patches.PaddedRow(AcrossY, y);
        Span<float> downXs = patches.PaddedRow(DownX, y), downYs = patches.PaddedRow(DownY, y);
        Span<float> weights = patches.PaddedRow(Weight, y), halvings = patches.PaddedRow(Halvings, y);
        var width = patches.Width;
        for (int x = 0, at = 1; x < width; x += Count, at += Count)
        {
            var (acrossX, acrossY, across) = Side(xs, ys, xs[1..], ys[1..], xs[2..], ys[2..], x);
            var (downX, downY, down) = Side(xsAbove, ysAbove, xs[1..], ys[1..], xsBelow, ysBelow, x);
            var isPlaced = IsNear(xs, at) & IsNear(ys, at) & First(width - x);
            var covered = Vector512.Abs(acrossX * downY - acrossY * downX);
            Store(acrossXs, x, acrossX * across);
            Store(acrossYs, x, acrossY * across);
            Store(downXs, x, downX * down);
            Store(downYs, x, downY * down);
            Store(weights, x, Select(Vector512.GreaterThan(across + down, Floats.Zero), share, All(1f)) & isPlaced);
            Store(halvings, x, VectorMath.Log2(Max(covered * share, All(1f))) * All(0.5f));
        }
    }

    [MethodImpl(Inline)]
    private static Floats Step(ReadOnlySpan<double> from, ReadOnlySpan<double> to, int at) =>
        Vector512.Narrow(Load(to, at) - Load(from, at), Load(to, at + Places.Count) - Load(from, at + Places.Count));

    [MethodImpl(Inline)]
    private static Floats IsNear(ReadOnlySpan<double> places, int at) => Vector512.LessThan(
        Vector512.Abs(Vector512.Narrow(Load(places, at), Load(places, at + Places.Count))), All(Farthest));

    /// <summary>The shorter of the steps to two neighbours, since the longer may cross a jump in the map.</summary>
    [MethodImpl(Kernel)]
    private static (Floats X, Floats Y, Floats Spread) Side(
        ReadOnlySpan<double> xsBefore,
        ReadOnlySpan<double> ysBefore,
        ReadOnlySpan<double> xs,
        ReadOnlySpan<double> ys,
        ReadOnlySpan<double> xsAfter,
        ReadOnlySpan<double> ysAfter,
        int at)
    {
        var (backX, backY) = (Step(xsBefore, xs, at), Step(ysBefore, ys, at));
        var (onX, onY) = (Step(xs, xsAfter, at), Step(ys, ysAfter, at));
        var longest = All(Farthest * Farthest);
        var (back, on) = (Min(Fma(backX, backX, backY * backY), longest), Min(Fma(onX, onX, onY * onY), longest));
        var (isBack, exists) = (Vector512.LessThan(back, on), Vector512.LessThan(Min(back, on), longest));
        var (x, y) = (Select(isBack, backX, onX) & exists, Select(isBack, backY, onY) & exists);
        return (x, y, Spread(x, y));
    }

    /// <summary>The part of a side that samples spread over. Interpolation already covers one pixel of it.</summary>
    [MethodImpl(Inline)]
    private static Floats Spread(Floats x, Floats y)
    {
        var square = Fma(x, x, y * y);
        return Vector512.Sqrt(All(1f) - All(1f) / square) & Vector512.GreaterThan(square, All(AboutOne));
    }
}
