using System.Runtime.InteropServices;
using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>Delaunay triangles that tile an image: a rectangle, a cylinder or a torus, as it wraps.</summary>
internal static class ImageMesh
{
    /// <summary>The side of the square that each of so many points has to itself.</summary>
    public static double Spacing(ImageShape shape, double points) => Math.Max(1, Math.Sqrt(shape.Bounds.Pixels / points));

    /// <summary>Evenly spaced points on each edge that does not wrap, the corners among them.</summary>
    public static IEnumerable<Vertex> Frame(ImageShape shape, int points)
    {
        var across = Stops(shape.Width, shape.WrapsX).Where(_ => !shape.WrapsY);
        var down = Stops(shape.Height, shape.WrapsY).Where(_ => !shape.WrapsX);
        return across.SelectMany(x => new Vertex[] { new(x, 0), new(x, shape.Height) })
            .Concat(down.SelectMany(y => new Vertex[] { new(0, y), new(shape.Width, y) }));

        IEnumerable<int> Stops(int length, bool wraps)
        {
            var gaps = FrameGaps(shape, length, points);
            return Enumerable.Range(0, wraps ? gaps : gaps + 1).Select(stop => (int)((long)stop * length / gaps));
        }
    }

    /// <summary>The most triangles that so many points and their frame make.</summary>
    public static long MostTriangles(ImageShape shape, int points) =>
        2L * (points + FrameGaps(shape, shape.Width, points) + FrameGaps(shape, shape.Height, points));

    /// <summary>
    /// Each triangle once. On a wrapped axis its corner A is inside the image, and the rest may not be.
    /// </summary>
    /// <param name="points">At least one, with the frame among them.</param>
    public static List<Triangle> Of(ImageShape shape, List<Vertex> points, CancellationToken cancellation)
    {
        if (shape.Wrap == Wrap.None)
        {
            return Delaunay.Of(CollectionsMarshal.AsSpan(points), cancellation);
        }

        // Points are repeated in a margin, which grows until no point beyond it could change a triangle. One whole
        // period is always enough, since a point's own repeats are its neighbours at worst.
        for (var margin = 16 * (long)Spacing(shape, points.Count); ; margin *= 4)
        {
            var known = shape.Bounds.Inflate(
                shape.WrapsX ? (int)Math.Min(margin, shape.Width) : 0,
                shape.WrapsY ? (int)Math.Min(margin, shape.Height) : 0);
            var triangles = Delaunay.Of(Repeated(shape, points, known), cancellation);
            triangles.RemoveAll(triangle =>
                (shape.WrapsX && (uint)triangle.A.X >= shape.Width)
                    || (shape.WrapsY && (uint)triangle.A.Y >= shape.Height));
            if (margin >= Math.Max(shape.Width, shape.Height)
                || (triangles.Sum(triangle => triangle.TwiceArea) == 2 * shape.Bounds.Pixels
                    && triangles.TrueForAll(triangle => IsCertain(triangle, shape, known))))
            {
                return triangles;
            }
        }
    }

    /// <summary>The offsets at which the image meets itself, and zero.</summary>
    public static Vertex[] Repeats(ImageShape shape) =>
    [
        .. from y in shape.WrapsY ? [-shape.Height, 0, shape.Height] : new int[1]
           from x in shape.WrapsX ? [-shape.Width, 0, shape.Width] : new int[1]
           select new Vertex(x, y),
    ];

    private static int FrameGaps(ImageShape shape, int length, int points) =>
        (int)Math.Clamp(length / (2 * Spacing(shape, points)), 1, points);

    private static Span<Vertex> Repeated(ImageShape shape, List<Vertex> points, Rect known)
    {
        var repeated = new List<Vertex>(points.Count + points.Count / 8);
        foreach (var repeat in Repeats(shape))
        {
            repeated.AddRange(points.Select(point => point.Offset(repeat.X, repeat.Y))
                .Where(point => known.Contains(new Rect(point.X, point.Y, 0, 0))));
        }

        return CollectionsMarshal.AsSpan(repeated);
    }

    /// <summary>Whether every point that could be in a triangle's circle was there. Rounding errs towards no.</summary>
    private static bool IsCertain(Triangle triangle, ImageShape shape, Rect known)
    {
        var (a, b, c) = triangle.Offset(-triangle.A.X, -triangle.A.Y);
        var (toB, toC) = ((double)b.X * b.X + (double)b.Y * b.Y, (double)c.X * c.X + (double)c.Y * c.Y);
        var area = 2.0 * new Triangle(a, b, c).TwiceArea;
        var (x, y) = ((c.Y * toB - b.Y * toC) / area, (b.X * toC - c.X * toB) / area);
        var radius = Math.Sqrt(x * x + y * y) * 1.000001 + 1;
        (x, y) = (x + triangle.A.X, y + triangle.A.Y);
        return (!shape.WrapsX || Fits(x, shape.Width, -known.X, shape.WrapsY ? 0 : y - Math.Clamp(y, 0, shape.Height)))
            && (!shape.WrapsY || Fits(y, shape.Height, -known.Y, shape.WrapsX ? 0 : x - Math.Clamp(x, 0, shape.Width)));

        // There are no points beyond an edge that does not wrap, so only the chord along that edge counts.
        bool Fits(double centre, int period, int margin, double beyondEdge)
        {
            var reach = Math.Sqrt(radius * radius - beyondEdge * beyondEdge);
            return margin == period || (centre - reach >= -margin && centre + reach <= period + margin);
        }
    }
}
