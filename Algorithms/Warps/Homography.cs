namespace RenderFarm.Algorithms.Warps;

/// <summary>A perspective transform: x, y goes to (Ax + By + C, Dx + Ey + F) over the depth Gx + Hy + I.</summary>
internal sealed record Homography(
    double A, double B, double C, double D, double E, double F, double G, double H, double I)
{
    public double Determinant => A * (E * I - F * H) - B * (D * I - F * G) + C * (D * H - E * G);

    /// <summary>Takes one convex quadrilateral to another. The depth is positive inside the first.</summary>
    public static Homography Between(IReadOnlyList<(double X, double Y)> from, IReadOnlyList<(double X, double Y)> to) =>
        FromSquare(to).After(FromSquare(from).Inverse());

    /// <summary>Whether four points go round, either way, with a real corner at each.</summary>
    public static bool IsConvex(IReadOnlyList<(double X, double Y)> points) =>
        Math.Abs(Enumerable.Range(0, 4).Sum(index =>
        {
            var (a, b, c) = (points[index], points[(index + 1) % 4], points[(index + 2) % 4]);
            return Math.Sign((b.X - a.X) * (c.Y - b.Y) - (b.Y - a.Y) * (c.X - b.X));
        })) == 4;

    public double Depth(double x, double y) => G * x + H * y + I;

    /// <summary>From the unit square's corners, clockwise from the origin, as in Heckbert's thesis.</summary>
    private static Homography FromSquare(IReadOnlyList<(double X, double Y)> corners)
    {
        var (p, q, r, s) = (corners[0], corners[1], corners[2], corners[3]);
        var (skewX, skewY) = (p.X - q.X + r.X - s.X, p.Y - q.Y + r.Y - s.Y);
        var cross = (q.X - r.X) * (s.Y - r.Y) - (s.X - r.X) * (q.Y - r.Y);
        var g = (skewX * (s.Y - r.Y) - (s.X - r.X) * skewY) / cross;
        var h = ((q.X - r.X) * skewY - skewX * (q.Y - r.Y)) / cross;
        return new(q.X - p.X + g * q.X, s.X - p.X + h * s.X, p.X, q.Y - p.Y + g * q.Y, s.Y - p.Y + h * s.Y, p.Y, g, h, 1);
    }

    private Homography Inverse()
    {
        var whole = Determinant;
        return new(
            (E * I - F * H) / whole, (C * H - B * I) / whole, (B * F - C * E) / whole,
            (F * G - D * I) / whole, (A * I - C * G) / whole, (C * D - A * F) / whole,
            (D * H - E * G) / whole, (B * G - A * H) / whole, (A * E - B * D) / whole);
    }

    private Homography After(Homography m) => new(
        A * m.A + B * m.D + C * m.G, A * m.B + B * m.E + C * m.H, A * m.C + B * m.F + C * m.I,
        D * m.A + E * m.D + F * m.G, D * m.B + E * m.E + F * m.H, D * m.C + E * m.F + F * m.I,
        G * m.A + H * m.D + I * m.G, G * m.B + H * m.E + I * m.H, G * m.C + H * m.F + I * m.I);
}
