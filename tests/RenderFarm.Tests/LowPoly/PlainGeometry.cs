using System.Numerics;
using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Tests.LowPoly;

/// <summary>Slow twins of the geometry, in unbounded integers and by clipping polygons.</summary>
internal static class PlainGeometry
{
    public static Vertex[] Corners(this Triangle triangle) => [triangle.A, triangle.B, triangle.C];

    /// <summary>Whether a point is nearer the circumcentre than the corners are.</summary>
    public static bool Encircles(this Triangle triangle, Vertex point)
    {
        var (a, b, c) = triangle;
        BigInteger bx = b.X - a.X, by = b.Y - a.Y, cx = c.X - a.X, cy = c.Y - a.Y;
        var scale = 2 * (bx * cy - by * cx);
        var x = cy * (bx * bx + by * by) - by * (cx * cx + cy * cy);
        var y = bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by);
        var (dx, dy) = ((point.X - a.X) * scale - x, (point.Y - a.Y) * scale - y);
        return dx * dx + dy * dy < x * x + y * y;
    }

    /// <summary>Whether a triangle holds a pixel's centre, nudged right so that it is on no edge.</summary>
    public static bool Holds(this Triangle triangle, int x, int y) =>
        Edges(triangle).All(edge => Inward(edge, x + 0.5 + 1e-6, y + 0.5) > 0);

    /// <summary>The area of a pixel that lies at least <paramref name="inset"/> inside every edge.</summary>
    public static double Covers(this Triangle triangle, int x, int y, double inset = 0)
    {
        List<(double X, double Y)> polygon = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)];
        foreach (var edge in Edges(triangle))
        {
            var kept = new List<(double X, double Y)>();
            foreach (var (from, to) in polygon.Zip([.. polygon.Skip(1), .. polygon.Take(1)]))
            {
                var (before, after) = (Inward(edge, from.X, from.Y) - inset, Inward(edge, to.X, to.Y) - inset);
                if (before >= 0)
                {
                    kept.Add(from);
                }

                if (before >= 0 != after >= 0)
                {
                    var share = before / (before - after);
                    kept.Add((from.X + (to.X - from.X) * share, from.Y + (to.Y - from.Y) * share));
                }
            }

            polygon = kept;
        }

        return polygon.Zip([.. polygon.Skip(1), .. polygon.Take(1)], (from, to) => from.X * to.Y - from.Y * to.X).Sum() / 2;
    }

    public static (Vertex From, Vertex To)[] Edges(this Triangle triangle) =>
        [(triangle.A, triangle.B), (triangle.B, triangle.C), (triangle.C, triangle.A)];

    private static double Inward((Vertex From, Vertex To) edge, double x, double y)
    {
        double dx = edge.To.X - edge.From.X, dy = edge.To.Y - edge.From.Y;
        return (dx * (y - edge.From.Y) - dy * (x - edge.From.X)) / Math.Sqrt(dx * dx + dy * dy);
    }
}
