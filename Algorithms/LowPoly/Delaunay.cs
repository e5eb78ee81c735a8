using RenderFarm.Algorithms.Drawing;
using static RenderFarm.Algorithms.LowPoly.Predicates;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// The Delaunay triangulation of points in a plane, by Guibas and Stolfi's divide and conquer. Each cut crosses the
/// longer side of its box, which keeps the seams short.
/// </summary>
internal sealed class Delaunay
{
    private readonly HalfEdges _edges;
    private readonly CancellationToken _cancellation;

    private Delaunay(int vertices, CancellationToken cancellation)
    {
        _edges = new HalfEdges(vertices);
        _cancellation = cancellation;
    }

    /// <summary>
    /// Triangles of positive area, whose corner A is their first by x and y. The list follows from the set of points
    /// alone: their order and their repeats make no difference.
    /// </summary>
    public static List<Triangle> Of(ReadOnlySpan<Vertex> points, CancellationToken cancellation)
    {
        var distinct = Distinct(points);
        if (distinct.Length < 3)
        {
            return [];
        }

        var (top, bottom) = (int.MaxValue, int.MinValue);
        foreach (var point in distinct)
        {
            (top, bottom) = (Math.Min(top, point.Y), Math.Max(bottom, point.Y));
        }

        var delaunay = new Delaunay(distinct.Length, cancellation);
        delaunay.Build(distinct, distinct[^1].X - distinct[0].X, bottom - top);
        return delaunay.Faces(2 * distinct.Length);
    }

    [MethodImpl(Lanes.Kernel)]
    private static Span<Vertex> Distinct(ReadOnlySpan<Vertex> points)
    {
        var keys = new long[points.Length];
        for (var index = 0; index < keys.Length; index++)
        {
            keys[index] = Across.Key(points[index]);
        }

        Array.Sort(keys);
        var distinct = new Vertex[keys.Length];
        var count = 0;
        for (var index = 0; index < keys.Length; index++)
        {
            if (index == 0 || keys[index] != keys[index - 1])
            {
                distinct[count++] = Across.FromKey(keys[index]);
            }
        }

        return distinct.AsSpan(0, count);
    }

    /// <summary>Triangulates two or more points. Returns an edge of their hull, with the outside on its right.</summary>
    [MethodImpl(Lanes.Kernel)]
    private int Build(Span<Vertex> points, float width, float height)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (points.Length == 2)
        {
            return _edges.Add(points[0], points[1]);
        }

        if (points.Length == 3)
        {
            return BuildThree(points);
        }

        return width >= height ? Divide<Across>(points, width / 2, height) : Divide<Along>(points, width, height / 2);
    }

    [MethodImpl(Lanes.Kernel)]
    private int BuildThree(Span<Vertex> points)
    {
        Selection.Least<Vertex, Across>(points, 2);
        Selection.Least<Vertex, Across>(points[..2], 1);
        var first = _edges.Add(points[0], points[1]);
        var second = _edges.Add(points[1], points[2]);
        _edges.Splice(first ^ 1, second);
        var area = new Triangle(points[0], points[1], points[2]).TwiceArea;
        if (area != 0)
        {
            _edges.Connect(second, first);
        }

        return area < 0 ? first ^ 1 : first;
    }

    [MethodImpl(Lanes.Kernel)]
    private int Divide<TOrder>(Span<Vertex> points, float halfWidth, float halfHeight)
        where TOrder : IOrder<Vertex>
    {
        var edges = _edges;
        var half = points.Length / 2;
        Selection.Least<Vertex, TOrder>(points, half);
        var left = Build(points[..half], halfWidth, halfHeight);
        var right = Build(points[half..], halfWidth, halfHeight);

        // Go round each hull to the vertex that is nearest the cut.
        for (int start = left, edge = edges.AroundRight(left); edge != start; edge = edges.AroundRight(edge))
        {
            left = TOrder.Precedes(edges.To(left), edges.To(edge)) ? edge : left;
        }

        for (int start = right, edge = edges.AroundRight(right); edge != start; edge = edges.AroundRight(edge))
        {
            right = TOrder.Precedes(edges.From(edge), edges.From(right)) ? edge : right;
        }

        var tangent = LowerTangent(left ^ 1, right);
        Stitch(tangent);
        return tangent ^ 1;
    }

    /// <summary>Joins two hulls by the edge that has both above it, from the right one to the left.</summary>
    [MethodImpl(Lanes.Kernel)]
    private int LowerTangent(int left, int right)
    {
        var edges = _edges;
        while (true)
        {
            if (TurnsLeft(edges.From(left), edges.To(left), edges.From(right)))
            {
                left = edges.AroundLeft(left);
            }
            else if (TurnsLeft(edges.To(right), edges.From(right), edges.From(left)))
            {
                right = edges.AroundRight(right);
            }
            else
            {
                return edges.Connect(right ^ 1, left);
            }
        }
    }

    /// <summary>
    /// Adds rungs between the halves from the bottom up, and deletes the edges that they make unlawful.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private void Stitch(int rung)
    {
        var edges = _edges;
        while (true)
        {
            var (from, to) = (edges.To(rung), edges.From(rung));
            var left = edges.Next(rung ^ 1);
            var hasLeft = TurnsLeft(from, to, edges.To(left));
            while (hasLeft && InCircle(from, to, edges.To(left), edges.To(edges.Next(left))))
            {
                var next = edges.Next(left);
                edges.Delete(left);
                left = next;
            }

            var right = edges.Previous(rung);
            var hasRight = TurnsLeft(from, to, edges.To(right));
            while (hasRight && InCircle(from, to, edges.To(right), edges.To(edges.Previous(right))))
            {
                var next = edges.Previous(right);
                edges.Delete(right);
                right = next;
            }

            hasLeft = TurnsLeft(from, to, edges.To(left));
            hasRight = TurnsLeft(from, to, edges.To(right));
            if (!hasLeft && !hasRight)
            {
                return;
            }

            var takesRight = !hasLeft || (hasRight && InCircle(from, to, edges.To(left), edges.To(right)));
            rung = takesRight ? edges.Connect(right, rung ^ 1) : edges.Connect(rung ^ 1, left ^ 1);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private List<Triangle> Faces(int most)
    {
        var edges = _edges;
        var faces = new List<Triangle>(most);
        for (var edge = 0; edge < edges.End; edge++)
        {
            // The outside turns the other way, and a deleted edge has no area.
            var face = new Triangle(edges.From(edge), edges.To(edge), edges.To(edges.AroundLeft(edge)));
            if (Across.Precedes(face.A, face.B) && Across.Precedes(face.A, face.C) && face.TwiceArea > 0)
            {
                faces.Add(face);
            }
        }

        return faces;
    }
}
