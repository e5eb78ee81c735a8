using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Warps;

/// <summary>A ring, or part of one, in pixels.</summary>
/// <param name="Degrees">Where its middle lies, counterclockwise from straight down.</param>
/// <param name="Turns">How much of a circle it spans.</param>
internal sealed record Disc(Track X, Track Y, Track Inner, Track Outer, Track Degrees, double Turns)
{
    public bool IsAnimated => X.IsAnimated || Y.IsAnimated || Inner.IsAnimated || Outer.IsAnimated || Degrees.IsAnimated;
}

/// <summary>From a disc to the strip, of this size, that it is rolled from.</summary>
internal sealed class RollMap(Disc disc, int width, int height) : WarpMap
{
    public override bool IsAnimated => disc.IsAnimated;

    [MethodImpl(Kernel)]
    public override void Locate(Evaluator evaluator, Places places)
    {
        var (area, frame) = (places.Area, evaluator.Frame);
        var (centreX, middle) = (Vector512.Create(disc.X.At(frame)), Vector512.Create(disc.Degrees.At(frame) / 360));
        var (centreY, inner) = (disc.Y.At(frame), disc.Inner.At(frame));
        var (columns, rows) = (width / disc.Turns, height / (disc.Outer.At(frame) - inner));
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var xs = places.X(y);
            var ys = places.Y(y);
            var down = Vector512.Create(y + 0.5 - centreY);
            for (var x = 0; x < area.Width; x += Places.Count)
            {
                var across = Places.Centres(area.X + x) - centreX;
                var turns = Turns(across, down) - middle;
                Store(xs, x, (turns - Vector512.Round(turns)) * columns + Vector512.Create(width / 2.0));
                Store(ys, x, (Vector512.Sqrt(across * across + down * down) - Vector512.Create(inner)) * rows);
            }
        }
    }

    /// <summary>The angle from straight down, good to 1e-12 of a turn. The runtime's differs between machines.</summary>
    [MethodImpl(Kernel)]
    private static Doubles Turns(Doubles across, Doubles down)
    {
        // Fold into a sixteenth of a turn either side of an axis or a diagonal, where a short series is enough.
        var (x, y) = (Vector512.Abs(across), Vector512.Abs(down));
        var isFlat = Vector512.GreaterThan(x, y);
        var (small, large) = (Select(isFlat, y, x), Select(isFlat, x, y) + Vector512.Create(1e-300));
        var isDiagonal = Vector512.GreaterThan(small, large * 0.41421356);
        var tangent = (small - (large & isDiagonal)) / (large + (small & isDiagonal));
        var square = tangent * tangent;
        var series = Doubles.Zero;
        foreach (var term in Reciprocals)
        {
            series = Vector512.FusedMultiplyAdd(-series, square, Vector512.Create(term));
        }

        var turns = series * tangent * (1 / Math.Tau) + (Vector512.Create(0.125) & isDiagonal);
        turns = Select(isFlat, Vector512.Create(0.25) - turns, turns);
        turns = Select(Vector512.LessThan(down, Doubles.Zero), Vector512.Create(0.5) - turns, turns);
        return turns | (across & Vector512.Create(-0.0));
    }

    private static ReadOnlySpan<double> Reciprocals =>
    [
        1.0 / 25, 1.0 / 23, 1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5,
        1.0 / 3, 1,
    ];
}

/// <summary>From a strip of this size to the disc that it is unrolled from.</summary>
internal sealed class UnrollMap(Disc disc, int width, int height) : WarpMap
{
    public override bool IsAnimated => disc.IsAnimated;

    [MethodImpl(Kernel)]
    public override void Locate(Evaluator evaluator, Places places)
    {
        var (area, frame) = (places.Area, evaluator.Frame);
        var (centreX, centreY) = (Vector512.Create(disc.X.At(frame)), Vector512.Create(disc.Y.At(frame)));
        var (inner, outer, middle) = (disc.Inner.At(frame), disc.Outer.At(frame), disc.Degrees.At(frame) / 360);
        Span<double> sines = stackalloc double[RoundUp(area.Width)];
        Span<double> cosines = stackalloc double[sines.Length];
        for (var x = 0; x < area.Width; x++)
        {
            var turns = middle + ((area.X + x + 0.5) / width - 0.5) * disc.Turns;
            (sines[x], cosines[x]) = (ScalarMath.SinTurns(turns), ScalarMath.CosTurns(turns));
        }

        for (var y = area.Y; y < area.Bottom; y++)
        {
            var xs = places.X(y);
            var ys = places.Y(y);
            var radius = inner + (outer - inner) * (y + 0.5) / height;
            for (var x = 0; x < area.Width; x += Places.Count)
            {
                Store(xs, x, Load<double>(sines, x) * radius + centreX);
                Store(ys, x, Load<double>(cosines, x) * radius + centreY);
            }
        }
    }
}
