namespace RenderFarm.Tests.Geometry;

/// <summary>Resizing by its definition, in doubles.</summary>
internal static class PlainResize
{
    public static double Sample(Tile source, int channel, int x, int y, int width, int height, string filter, bool wraps)
    {
        var columns = Taps(x, source.Width, width, filter, wraps);
        return Taps(y, source.Height, height, filter, wraps)
            .Sum(row => row.Weight * columns.Sum(column => column.Weight * source[channel, column.At, row.At]));
    }

    private static List<(int At, double Weight)> Taps(int pixel, int from, int to, string filter, bool wraps)
    {
        if (from == to)
        {
            return [(pixel, 1)];
        }

        var spread = Math.Max(1, (double)from / to);
        var centre = (pixel + 0.5) * from / to;
        var taps = Enumerable.Range((int)(centre - 4 * spread) - 1, (int)(8 * spread) + 3)
            .Select(at => (At: Borders.Source(at, from, wraps), Weight: Weight(filter, at + 0.5 - centre, spread)))
            .ToList();
        var sum = taps.Sum(tap => tap.Weight);
        return taps.ConvertAll(tap => (tap.At, tap.Weight / sum));
    }

    private static double Weight(string filter, double distance, double spread)
    {
        var x = Math.Abs(distance) / spread;
        return filter switch
        {
            "box" when spread == 1 => distance is > -0.5 and <= 0.5 ? 1 : 0,
            "box" => Math.Max(0, Math.Min(distance + 0.5, spread / 2) - Math.Max(distance - 0.5, -spread / 2)),
            "triangle" => Math.Max(0, 1 - x),
            "cubic" => Spline(x, 1, 0),
            "catmull-rom" => Spline(x, 0, 0.5),
            "mitchell" => Spline(x, 1.0 / 3, 1.0 / 3),
            _ => x < 3 ? Sinc(x) * Sinc(x / 3) : 0,
        };
    }

    private static double Sinc(double x) => x == 0 ? 1 : Math.Sin(Math.PI * x) / (Math.PI * x);

    private static double Spline(double x, double b, double c) => x switch
    {
        < 1 => (12 - 9 * b - 6 * c) * x * x * x + (12 * b + 6 * c - 18) * x * x + 6 - 2 * b,
        < 2 => (-b - 6 * c) * x * x * x + (6 * b + 30 * c) * x * x - (12 * b + 48 * c) * x + 8 * b + 24 * c,
        _ => 0,
    };
}
