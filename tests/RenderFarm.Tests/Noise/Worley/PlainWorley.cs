using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Tests.Noise.Worley;

/// <summary>Worley noise by brute force, in doubles: it measures and sorts every point for many cells around.</summary>
internal sealed record PlainWorley(int Width, int Height, double Cell)
{
    private const double Exponent = 1.5;

    public Wrap Wrap { get; init; } = Wrap.Both;

    public string Metric { get; init; } = "euclidean";

    /// <summary>Null for jittered points.</summary>
    public double? Density { get; init; }

    public double Jitter { get; init; } = 1;

    public int Dimensions { get; init; } = 2;

    public double Z { get; init; }

    public int Octave { get; init; }

    public int Reach { get; init; } = 4;

    public string Settings => $"{TestJob.Size(Width, Height)}, \"wrap\": \"{Wrap}\"";

    /// <summary>The step that should give the same distances.</summary>
    public string Step(string members) => string.Create(CultureInfo.InvariantCulture, $$"""
        { "op": "worley", "normalize": false, "cell": {{Cell}}, "dimensions": {{Dimensions}}, "z": {{Z}},
          "points": "{{(Density is null ? "jittered" : "poisson")}}", "density": {{Density ?? 2.5}}, "jitter": {{Jitter}},
          "metric": "{{Metric}}", "exponent": {{(Metric == "minkowski" ? Exponent : 3)}}, {{members}} }
        """);

    /// <summary>The points around a pixel, nearest first.</summary>
    public List<(double Distance, double Id)> Around(int pixelX, int pixelY)
    {
        var columns = Wrap.HasFlag(Wrap.X) ? Math.Max(1, (int)(Width / Cell + 0.5)) : 0;
        var rows = Wrap.HasFlag(Wrap.Y) ? Math.Max(1, (int)(Height / Cell + 0.5)) : 0;
        var x = (pixelX + 0.5) / (columns > 0 ? (double)Width / columns : Cell);
        var y = (pixelY + 0.5) / (rows > 0 ? (double)Height / rows : Cell);
        var seed = Hash.Combine(Hash.Combine(Hash.Combine(0, 0), 0), Octave);
        var points = new List<(double Distance, double Id)>();
        foreach (var k in Dimensions == 3 ? Near(Z) : [0])
        {
            foreach (var (j, i) in Near(y).SelectMany(j => Near(x).Select(i => (j, i))))
            {
                var row = rows > 0 ? ScalarMath.Modulo(j, rows) : j;
                var column = columns > 0 ? ScalarMath.Modulo(i, columns) : i;
                var key = Hash.Combine(Hash.Combine(seed, k), row);
                double Draw(int index) => Hash.Unit(Hash.At(Hash.Combine(key, index), column));

                var count = Math.Max(CountOf(Draw(-1)), Wrap == Wrap.Both && row == 0 && column == 0 ? 1 : 0);
                for (var first = 0; first < 6 * count; first += 6)
                {
                    var dx = i + Place(Draw(first), Draw(first + 4), Z * 0.5) - x;
                    var dy = j + Place(Draw(first + 1), Draw(first + 5), Z * 0.618034) - y;
                    var dz = Dimensions == 3 ? k + Place(Draw(first + 2), 0, 0) - Z : 0;
                    points.Add((Measure(Math.Abs(dx), Math.Abs(dy), Math.Abs(dz)), Draw(first + 3)));
                }
            }
        }

        points.Sort();
        return points;
    }

    private IEnumerable<int> Near(double position) => Enumerable.Range((int)Math.Floor(position) - Reach, 2 * Reach + 1);

    private int CountOf(double draw)
    {
        if (Density is not { } density)
        {
            return 1;
        }

        var count = 0;
        for (var chance = Math.Exp(-density); draw >= chance; chance *= density / count)
        {
            draw -= chance;
            count++;
        }

        return count;
    }

    private double Place(double draw, double bearing, double turns)
    {
        var angle = Dimensions == 2 ? Math.Tau * turns : 0;
        var start = 2 * draw - 1;
        var quarter = Math.Sqrt(1 - start * start) * Math.Cos(Math.Tau * bearing);
        return 0.5 + Jitter / 2 * (start * Math.Cos(angle) + quarter * Math.Sin(angle));
    }

    private double Measure(double x, double y, double z) => Metric switch
    {
        "euclidean" => Math.Sqrt(x * x + y * y + z * z),
        "squared" => x * x + y * y + z * z,
        "manhattan" => x + y + z,
        "chebyshev" => Math.Max(x, Math.Max(y, z)),
        _ => Math.Pow(Math.Pow(x, Exponent) + Math.Pow(y, Exponent) + Math.Pow(z, Exponent), 1 / Exponent),
    };
}
