namespace RenderFarm.Tests.Warps;

/// <summary>A warp by its definition, in doubles, with bilinear samples of the full-size source.</summary>
/// <param name="source">A sample by channel, x and y, anywhere.</param>
/// <param name="map">Where a pixel's centre looks.</param>
internal sealed class PlainWarp(Func<int, long, long, double> source, Func<int, int, (double X, double Y)> map, int side = 2)
{
    public static Func<int, long, long, double> Around(Tile image, Wrap wrap) => (channel, x, y) => image[
        channel, Inside(x, image.Width, wrap.HasFlag(Wrap.X)), Inside(y, image.Height, wrap.HasFlag(Wrap.Y))];

    public double Sample(int channel, int x, int y)
    {
        var (centre, across, down) = (map(x, y), Side(x, y, 1, 0), Side(x, y, 0, 1));
        var offsets = Enumerable.Range(0, side).Select(index => (index + 0.5) / side - 0.5).ToArray();
        return offsets.Average(u => offsets.Average(v =>
            Bilinear(channel, centre.X + u * across.X + v * down.X - 0.5, centre.Y + u * across.Y + v * down.Y - 0.5)));
    }

    private static int Inside(long at, int size, bool wraps) =>
        (int)(wraps ? (at % size + size) % size : Math.Clamp(at, 0, size - 1));

    private static double Square((double X, double Y) step) => step.X * step.X + step.Y * step.Y;

    private (double X, double Y) Side(int x, int y, int dx, int dy)
    {
        var (before, here, after) = (map(x - dx, y - dy), map(x, y), map(x + dx, y + dy));
        var step = new[] { (X: after.X - here.X, Y: after.Y - here.Y), (X: here.X - before.X, Y: here.Y - before.Y) }
            .MinBy(Square);
        var spread = Square(step) > 1.02 ? Math.Sqrt(1 - 1 / Square(step)) : 0;
        return (step.X * spread, step.Y * spread);
    }

    private double Bilinear(int channel, double x, double y)
    {
        var (left, top) = ((long)Math.Floor(x), (long)Math.Floor(y));
        double Row(long row) => double.Lerp(source(channel, left, row), source(channel, left + 1, row), x - left);
        return double.Lerp(Row(top), Row(top + 1), y - top);
    }
}
