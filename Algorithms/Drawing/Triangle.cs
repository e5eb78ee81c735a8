namespace RenderFarm.Algorithms.Drawing;

/// <summary>A corner of the pixel grid: (x, y) is the top left of that pixel.</summary>
internal readonly record struct Vertex(int X, int Y)
{
    public Vertex Offset(int x, int y) => new(X + x, Y + y);
}

internal readonly record struct Triangle(Vertex A, Vertex B, Vertex C)
{
    public Rect Bounds
    {
        [MethodImpl(Lanes.Inline)]
        get => Rect.FromEdges(
            Math.Min(A.X, Math.Min(B.X, C.X)),
            Math.Min(A.Y, Math.Min(B.Y, C.Y)),
            Math.Max(A.X, Math.Max(B.X, C.X)),
            Math.Max(A.Y, Math.Max(B.Y, C.Y)));
    }

    /// <summary>Positive where C is on the side of AB that the y axis is of the x axis.</summary>
    public long TwiceArea
    {
        [MethodImpl(Lanes.Inline)]
        get => (long)(B.X - A.X) * (C.Y - A.Y) - (long)(B.Y - A.Y) * (C.X - A.X);
    }

    public Triangle Offset(int x, int y) => new(A.Offset(x, y), B.Offset(x, y), C.Offset(x, y));

    /// <summary>The same corners, from the top down.</summary>
    [MethodImpl(Lanes.Inline)]
    public Triangle Downward()
    {
        var (top, other) = A.Y <= B.Y ? (A, B) : (B, A);
        return C.Y < top.Y ? new(C, top, other) : C.Y < other.Y ? new(top, C, other) : new(top, other, C);
    }
}
