using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Tests.Noise;

/// <summary>Fractal noise as its definition reads: every pixel, octave and tap in turn, in doubles.</summary>
internal sealed record PlainFractal(int Width, int Height, bool Wraps, double Factor, double Power, string Filter)
{
    public double PanX { get; init; }

    public double Zoom { get; init; } = 1;

    public bool IsAbsolute { get; init; }

    public double Sample(int x, int y, int channel)
    {
        var (sum, total) = (0.0, 0.0);
        var earlier = new List<(int, int)>();
        for (var block = 1.0; block == 1 || block < Math.Max(Width, Height) / 2.0; block *= Factor)
        {
            var grid = (Math.Max(1, (int)(Width / block + 0.5)), Math.Max(1, (int)(Height / block + 0.5)));
            var seed = Hash.Combine(Hash.Combine(0, 0), 0);
            var key = Hash.Combine(Hash.Combine(Hash.Combine(seed, grid.Item1), grid.Item2), earlier.Count(grid.Equals));
            earlier.Add(grid);
            var value = Enlarged(Hash.Combine(key, channel), grid.Item1, grid.Item2, x, y) - 0.5;
            sum += Math.Pow(block, Power) * (IsAbsolute ? Math.Abs(value) : value);
            total += Math.Pow(block, Power);
        }

        return 0.5 + sum / total;
    }

    private static double Cubic(double x, double b, double c) => x switch
    {
        < 1 => ((12 - 9 * b - 6 * c) * x * x * x + (-18 + 12 * b + 6 * c) * x * x + 6 - 2 * b) / 6,
        < 2 => ((-b - 6 * c) * x * x * x + (6 * b + 30 * c) * x * x + (-12 * b - 48 * c) * x + 8 * b + 24 * c) / 6,
        _ => 0,
    };

    private static double Sinc(double x) => x == 0 ? 1 : Math.Sin(Math.PI * x) / (Math.PI * x);

    private double Enlarged(ulong key, int columns, int rows, int x, int y)
    {
        var u = (Width / 2.0 + (x + 0.5 - Width / 2.0) / Zoom + PanX) * columns / Width - 0.5;
        var v = (Height / 2.0 + (y + 0.5 - Height / 2.0) / Zoom) * rows / Height - 0.5;
        var (sum, total) = (0.0, 0.0);
        for (var row = (int)Math.Floor(v) - 3; row <= v + 3; row++)
        {
            for (var column = (int)Math.Floor(u) - 3; column <= u + 3; column++)
            {
                var weight = Curve(Math.Abs(u - column)) * Curve(Math.Abs(v - row));
                var rowKey = Hash.Combine(key, Wraps ? (row % rows + rows) % rows : row);
                sum += weight * Hash.Unit(Hash.At(rowKey, Wraps ? (column % columns + columns) % columns : column));
                total += weight;
            }
        }

        return sum / total;
    }

    private double Curve(double x) => Filter switch
    {
        "box" => x < 0.5 ? 1 : 0,
        "triangle" => Math.Max(0, 1 - x),
        "cubic" => Cubic(x, 1, 0),
        "catmull-rom" => Cubic(x, 0, 0.5),
        "lanczos" => x < 3 ? Sinc(x) * Sinc(x / 3) : 0,
        _ => Cubic(x, 1 / 3.0, 1 / 3.0),
    };
}
