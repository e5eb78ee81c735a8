using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>Exact tests on vertices up to 2^30 apart. "Left" is as on paper, with y upward.</summary>
internal static class Predicates
{
    [MethodImpl(Lanes.Inline)]
    public static bool TurnsLeft(Vertex a, Vertex b, Vertex c) => new Triangle(a, b, c).TwiceArea > 0;

    /// <summary>Whether d is inside the circle through a, b and c, which turn left.</summary>
    [MethodImpl(Lanes.Inline)]
    public static bool InCircle(Vertex a, Vertex b, Vertex c, Vertex d)
    {
        long ax = a.X - d.X, ay = a.Y - d.Y, bx = b.X - d.X, by = b.Y - d.Y, cx = c.X - d.X, cy = c.Y - d.Y;
        var determinant = Math.BigMul(ax * ax + ay * ay, bx * cy - by * cx)
            + Math.BigMul(bx * bx + by * by, cx * ay - cy * ax)
            + Math.BigMul(cx * cx + cy * cy, ax * by - ay * bx);
        return determinant == 0 ? BreakTie(a, b, c, d) : determinant > 0;
    }

    /// <summary>
    /// Of four points on a circle, the last by x and y counts as just outside. That makes the triangulation unique, and
    /// the same wherever a pattern of points recurs, as it does across a wrapped edge.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private static bool BreakTie(Vertex a, Vertex b, Vertex c, Vertex d)
    {
        var last = Math.Max(Math.Max(Across.Key(a), Across.Key(b)), Math.Max(Across.Key(c), Across.Key(d)));
        return last != Across.Key(d) && d != a && d != b && d != c && (
            last == Across.Key(a) ? TurnsLeft(d, b, c) : last == Across.Key(b) ? TurnsLeft(a, d, c) : TurnsLeft(a, b, d));
    }
}

/// <summary>By x, then y.</summary>
internal readonly struct Across : IOrder<Vertex>
{
    [MethodImpl(Lanes.Inline)]
    public static long Key(Vertex vertex) => ((long)vertex.X << 32) + vertex.Y;

    public static Vertex FromKey(long key) => new((int)((key - (int)key) >> 32), (int)key);

    [MethodImpl(Lanes.Inline)]
    public static bool Precedes(Vertex first, Vertex second) => Key(first) < Key(second);
}

/// <summary><see cref="Across"/> after a quarter turn, which keeps left and right.</summary>
internal readonly struct Along : IOrder<Vertex>
{
    [MethodImpl(Lanes.Inline)]
    public static bool Precedes(Vertex first, Vertex second) =>
        ((long)first.Y << 32) - first.X < ((long)second.Y << 32) - second.X;
}
