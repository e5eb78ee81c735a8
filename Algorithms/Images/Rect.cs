namespace RenderFarm.Algorithms.Images;

/// <summary>A rectangle of pixels, in the coordinates of the whole image.</summary>
internal readonly record struct Rect(int X, int Y, int Width, int Height)
{
    public int Right => X + Width;

    public int Bottom => Y + Height;

    public long Pixels => (long)Width * Height;

    public bool IsEmpty => Width <= 0 || Height <= 0;

    public static Rect FromEdges(int left, int top, int right, int bottom) =>
        new(left, top, right - left, bottom - top);

    public Rect Inflate(int border) => Inflate(border, border);

    public Rect Inflate(int x, int y) => new(X - x, Y - y, Width + 2 * x, Height + 2 * y);

    public Rect Offset(int x, int y) => new(X + x, Y + y, Width, Height);

    public Rect Intersect(Rect other) => FromEdges(
        Math.Max(X, other.X), Math.Max(Y, other.Y), Math.Min(Right, other.Right), Math.Min(Bottom, other.Bottom));

    public bool Contains(Rect other) =>
        other.X >= X && other.Y >= Y && other.Right <= Right && other.Bottom <= Bottom;
}
