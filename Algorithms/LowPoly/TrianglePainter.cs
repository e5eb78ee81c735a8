using System.Numerics;
using RenderFarm.Algorithms.Drawing;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// Adds colour to a tile by the area of each pixel that a triangle covers. Neighbours' shares of a pixel sum to one, so
/// nothing shows between them.
/// </summary>
/// <param name="clip">The only pixels that may change.</param>
internal readonly struct TrianglePainter(Tile target, Rect clip)
{
    /// <summary>Paints what is left of a triangle once each edge has moved inward by <paramref name="inset"/>.</summary>
    /// <param name="color">A value for each of the tile's channels.</param>
    [MethodImpl(Kernel)]
    public void Add(Triangle shape, double inset, Vector4 color)
    {
        var sorted = shape.Downward();
        var (top, middle, bottom) = (Point.At(sorted.A), Point.At(sorted.B), Point.At(sorted.C));
        if (inset > 0)
        {
            // That is the triangle, shrunk about the centre of its inscribed circle.
            var (a, b, c) = (middle.DistanceTo(bottom), top.DistanceTo(bottom), top.DistanceTo(middle));
            var perimeter = a + b + c;
            var centre = new Point(
                (a * top.X + b * middle.X + c * bottom.X) / perimeter,
                (a * top.Y + b * middle.Y + c * bottom.Y) / perimeter);
            var share = inset * perimeter / Math.Abs(shape.TwiceArea);
            if (share >= 1)
            {
                return;
            }

            (top, middle, bottom) =
                (top.Towards(centre, share), middle.Towards(centre, share), bottom.Towards(centre, share));
        }

        var (whole, upper, lower) = (Line.Through(top, bottom), Line.Through(top, middle), Line.Through(middle, bottom));
        var bulgesRight = sorted.TwiceArea > 0;
        AddBand(top.Y, middle.Y, bulgesRight ? whole : upper, bulgesRight ? upper : whole, color);
        AddBand(middle.Y, bottom.Y, bulgesRight ? whole : lower, bulgesRight ? lower : whole, color);
    }

    /// <summary>Paints what lies between two lines, from one height to another.</summary>
    [MethodImpl(Kernel)]
    private void AddBand(double top, double bottom, Line leftLine, Line rightLine, Vector4 color)
    {
        var (origin, channels) = (target.Area, target.Channels);
        var first = target.Plane(0);
        var second = channels > 1 ? target.Plane(1) : [];
        var third = channels > 2 ? target.Plane(2) : [];
        var fourth = channels > 3 ? target.Plane(3) : [];
        for (var y = Math.Max(clip.Y, (int)Math.Floor(top)); y < clip.Bottom && y < bottom && top < bottom; y++)
        {
            var (from, to) = (y > top ? y : top, y + 1 < bottom ? y + 1 : bottom);
            var left = new Crossing(leftLine.At(from), leftLine.At(to));
            var right = new Crossing(rightLine.At(from), rightLine.At(to));
            var (start, end) = (Math.Max(left.Start, clip.X), Math.Min(right.End, clip.Right));
            var row = (y - origin.Y) * target.Stride - origin.X;
            for (var x = origin.X + ((start - origin.X) & -Count); x < end && start < end; x += Count)
            {
                var inside = Vector512.AndNot(First(end - x), First(start - x));
                var cover = ((left.ShareRightOf(x) - right.ShareRightOf(x)) * All((float)(to - from))) & inside;
                Blend(first, row + x, cover, color.X);
                Blend(second, row + x, cover, color.Y);
                Blend(third, row + x, cover, color.Z);
                Blend(fourth, row + x, cover, color.W);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Blend(Span<float> plane, int at, Floats cover, float value)
    {
        if (!plane.IsEmpty)
        {
            Store(plane, at, cover * All(value) + Load<float>(plane, at));
        }
    }

    private readonly record struct Point(double X, double Y)
    {
        public static Point At(Vertex vertex) => new(vertex.X, vertex.Y);

        public double DistanceTo(Point other) => Math.Sqrt((X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y));

        public Point Towards(Point other, double share) => new(X + (other.X - X) * share, Y + (other.Y - Y) * share);
    }

    private readonly record struct Line(Point Top, double Slope)
    {
        public static Line Through(Point top, Point bottom) => new(top, (bottom.X - top.X) / (bottom.Y - top.Y));

        public double At(double y) => Top.X + (y - Top.Y) * Slope;
    }

    /// <summary>A line's way through one row. It touches the pixels from Start to just before End.</summary>
    private readonly struct Crossing
    {
        private const float Narrowest = 1e-9f;

        private readonly float _offset;
        private readonly float _width;

        [MethodImpl(Inline)]
        public Crossing(double one, double other)
        {
            var (least, greatest) = (double.MinNative(one, other), double.MaxNative(one, other));
            Start = double.ConvertToIntegerNative<int>(Math.Floor(least));
            End = double.ConvertToIntegerNative<int>(Math.Ceiling(greatest));
            _offset = (float)(least - Start);
            _width = (float)(greatest - least) + Narrowest;
        }

        public int Start { get; }

        public int End { get; }

        /// <summary>The share of each of sixteen pixels that lies right of the line.</summary>
        [MethodImpl(Inline)]
        public Floats ShareRightOf(int x)
        {
            if (x >= End || x + Count <= Start)
            {
                return x >= End ? Floats.One : Floats.Zero;
            }

            // Part of the line's height passes left of a pixel, and part through it, leaving a trapezium.
            var past = ToFloats(All(x - Start) + Indices) - All(_offset);
            var steepness = All(1 / _width);
            var leftOf = Clamp(past * steepness, 0, 1);
            var through = Clamp((past + Floats.One) * steepness, 0, 1) - leftOf;
            var trapezium = Fma(Clamp(-past, 0, 1) + Clamp(All(_width) - past, 0, 1), All(-0.5f), Floats.One);
            return Select(First(End - x), Fma(through, trapezium, leftOf), Floats.One);
        }
    }
}
