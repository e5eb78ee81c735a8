using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// A planar graph. Edge e runs the other way as e ^ 1, and the edges that leave a vertex form a ring around it.
/// </summary>
internal sealed class HalfEdges(int vertices)
{
    private const int None = -1;

    private readonly Edge[] _edges = GC.AllocateUninitializedArray<Edge>(checked(6 * vertices));

    // Deleted edges are listed through their Next, to be used again.
    private int _deleted = None;

    /// <summary>One past the last edge. A deleted edge stays below it, joined to nothing.</summary>
    public int End { get; private set; }

    [MethodImpl(Lanes.Inline)]
    public Vertex From(int edge) => _edges[edge].From;

    [MethodImpl(Lanes.Inline)]
    public Vertex To(int edge) => _edges[edge ^ 1].From;

    /// <summary>The next edge to the left that leaves the same vertex.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Next(int edge) => _edges[edge].Next;

    [MethodImpl(Lanes.Inline)]
    public int Previous(int edge) => _edges[edge].Previous;

    /// <summary>The edge that follows this one around the face on its left.</summary>
    [MethodImpl(Lanes.Inline)]
    public int AroundLeft(int edge) => Previous(edge ^ 1);

    /// <summary>The edge that follows this one around the face on its right.</summary>
    [MethodImpl(Lanes.Inline)]
    public int AroundRight(int edge) => Next(edge ^ 1);

    [MethodImpl(Lanes.Inline)]
    public int Add(Vertex from, Vertex to)
    {
        var edge = _deleted;
        if (edge == None)
        {
            edge = End;
            End += 2;
        }
        else
        {
            _deleted = Next(edge);
        }

        _edges[edge] = new Edge { From = from, Next = edge, Previous = edge };
        _edges[edge ^ 1] = new Edge { From = to, Next = edge ^ 1, Previous = edge ^ 1 };
        return edge;
    }

    /// <summary>Joins the rings of two edges, or parts them if they are one.</summary>
    [MethodImpl(Lanes.Inline)]
    public void Splice(int first, int second)
    {
        var (afterFirst, afterSecond) = (Next(first), Next(second));
        _edges[first].Next = afterSecond;
        _edges[second].Next = afterFirst;
        _edges[afterSecond].Previous = first;
        _edges[afterFirst].Previous = second;
    }

    /// <summary>A new edge from the end of one edge to the start of another, across the face on their left.</summary>
    [MethodImpl(Lanes.Kernel)]
    public int Connect(int first, int second)
    {
        var edge = Add(To(first), From(second));
        Splice(edge, AroundLeft(first));
        Splice(edge ^ 1, second);
        return edge;
    }

    [MethodImpl(Lanes.Kernel)]
    public void Delete(int edge)
    {
        Splice(edge, Previous(edge));
        Splice(edge ^ 1, Previous(edge ^ 1));
        _edges[edge].Next = _deleted;
        _deleted = edge;
    }

    private struct Edge
    {
        public Vertex From;
        public int Next;
        public int Previous;
    }
}
