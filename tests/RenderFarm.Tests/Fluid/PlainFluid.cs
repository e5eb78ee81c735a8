namespace RenderFarm.Tests.Fluid;

/// <summary>
/// The fluid as a textbook has it, in doubles, cells and steps: a pressure solve by relaxation, and fields as functions
/// of any coordinates. It has one steady emitter of white dye, and no viscosity, diffusion or fade.
/// </summary>
internal sealed class PlainFluid(int width, int height, int zoom, Wrap wrap)
{
    private readonly bool _wrapsX = wrap.HasFlag(Wrap.X);
    private readonly bool _wrapsY = wrap.HasFlag(Wrap.Y);
    private Field _density = (_, _) => 0;
    private double _due;

    public delegate double Field(int x, int y);

    public required (double X, double Y, double Radius) Disc { get; init; }

    public required (double X, double Y) Push { get; init; }

    public required double Share { get; init; }

    public required double Confinement { get; init; }

    public required double Lift { get; init; }

    public Field U { get; private set; } = (_, _) => 0;

    public Field V { get; private set; } = (_, _) => 0;

    /// <summary>With <c>zoom</c> pixels to a cell.</summary>
    public Field Dye { get; private set; } = (_, _) => 0;

    public Field Spin => (x, y) => (Curl(x, y) + Curl(x + 1, y) + Curl(x, y + 1) + Curl(x + 1, y + 1)) / 4;

    public void Step()
    {
        var (u, v) = (Keep((x, y) => (U(x, y) + U(x + 1, y)) / 2, 'o', 'e'), Keep((x, y) => (V(x, y) + V(x, y + 1)) / 2, 'e', 'o'));
        var backX = Keep((x, y) => -Read(u, x - u(x, y) / 2, y - v(x, y) / 2), 'o', 'e');
        var backY = Keep((x, y) => -Read(v, x - u(x, y) / 2, y - v(x, y) / 2), 'e', 'o');
        U = Keep(Carried(U, 1, 0), '|', 'e');
        V = Keep(Carried(V, 0, 1), 'e', '|');
        _density = Keep(Poured(Carried(_density, 0, 0), 1), 'e', 'e');

        var spin = Keep(Spin, 'o', 'o');
        var forceX = Keep((x, y) => Swirl(x, y).X + Push.X * Inside(x, y, 1), 'o', 'e');
        var forceY = Keep((x, y) => Swirl(x, y).Y + Push.Y * Inside(x, y, 1) - Lift * _density(x, y), 'e', 'o');
        U = Keep((x, y) => U(x, y) + (forceX(x - 1, y) + forceX(x, y)) / 2, '|', 'e');
        V = Keep((x, y) => V(x, y) + (forceY(x, y - 1) + forceY(x, y)) / 2, 'e', '|');
        Project();
        CarryDye(backX, backY);

        Field Carried(Field field, int left, int up) => (x, y) => Read(
            field, x + (backX(x, y) + backX(x - left, y - up)) / 2, y + (backY(x, y) + backY(x - left, y - up)) / 2);

        (double X, double Y) Swirl(int x, int y)
        {
            var (nx, ny) = (Math.Abs(spin(x + 1, y)) - Math.Abs(spin(x - 1, y)), Math.Abs(spin(x, y + 1)) - Math.Abs(spin(x, y - 1)));
            var size = Confinement * Math.Clamp(spin(x, y), -1, 1) / Math.Sqrt(nx * nx + ny * ny + 1e-14);
            return (ny * size, -nx * size);
        }
    }

    private static double Read(Field field, double x, double y) => Cubic(row => Cubic(column => field(column, row), x), y);

    private static double Cubic(Func<int, double> sample, double at)
    {
        var whole = (int)Math.Floor(at);
        var (a, b, c, d, t) = (sample(whole - 1), sample(whole), sample(whole + 1), sample(whole + 2), at - whole);
        var value = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2;
        return Math.Clamp(value, Math.Min(b, c), Math.Max(b, c));
    }

    private static double Spline(Func<int, double> sample, double at) => Enumerable.Range((int)Math.Floor(at) - 1, 4).Sum(
        index => sample(index) * (Math.Pow(2 - Math.Abs(at - index), 3) - 4 * Math.Pow(Math.Max(0, 1 - Math.Abs(at - index)), 3)) / 6);

    /// <summary>Behind a wall a field is even ('e'), odd ('o'), odd about a sample on the wall ('|'), or held ('h').</summary>
    private static (int At, int Sign) Fold(int at, int size, bool wraps, char kind) =>
        wraps ? ((at % size + size) % size, 1)
        : kind == 'h' ? (Math.Clamp(at, 0, size - 1), 1)
        : kind == '|' ? (at == 0 || at == size ? (0, 0) : at < 0 ? (-at, -1) : at > size ? (2 * size - at, -1) : (at, 1))
        : at >= 0 && at < size ? (at, 1)
        : (at < 0 ? -1 - at : 2 * size - 1 - at, kind == 'o' ? -1 : 1);

    private static IEnumerable<(int X, int Y)> Places(int columns, int rows) =>
        Enumerable.Range(0, columns * rows).Select(index => (index % columns, index / columns));

    private double Curl(int x, int y) => V(x, y) - V(x - 1, y) - U(x, y) + U(x, y - 1);

    private double Total(Field field, int scale) => Places(width * scale, height * scale).Sum(at => field(at.X, at.Y));

    private Field Keep(Field field, char across, char down, int scale = 1) =>
        Over([.. Places(width * scale, height * scale).Select(at => field(at.X, at.Y))], across, down, scale);

    private Field Over(double[] values, char across, char down, int scale) => (x, y) =>
    {
        var (column, row) = (Fold(x, width * scale, _wrapsX, across), Fold(y, height * scale, _wrapsY, down));
        return column.Sign * row.Sign * values[row.At * width * scale + column.At];
    };

    private double Inside(int x, int y, int scale)
    {
        var (dx, dy) = ((x + 0.5) / scale - Disc.X, (y + 0.5) / scale - Disc.Y);
        (dx, dy) = (_wrapsX ? Math.IEEERemainder(dx, width) : dx, _wrapsY ? Math.IEEERemainder(dy, height) : dy);
        var t = Math.Clamp(1.5 * (1 - (dx * dx + dy * dy) / (Disc.Radius * Disc.Radius)), 0, 1);
        return t * t * (3 - 2 * t);
    }

    private Field Poured(Field field, int scale) => (x, y) => double.Lerp(field(x, y), 1, Share * Inside(x, y, scale));

    private void Project()
    {
        var values = new double[width * height];
        var pressure = Over(values, 'e', 'e', 1);
        var divergence = Keep((x, y) => U(x + 1, y) - U(x, y) + V(x, y + 1) - V(x, y), 'e', 'e');
        for (var sweep = 0; sweep < 300; sweep++)
        {
            foreach (var (x, y) in Places(width, height))
            {
                var around = pressure(x - 1, y) + pressure(x + 1, y) + pressure(x, y - 1) + pressure(x, y + 1);
                values[y * width + x] += 1.7 * ((around - divergence(x, y)) / 4 - pressure(x, y));
            }
        }

        var (meanU, meanV) = (_wrapsX ? Total(U, 1) / values.Length : 0, _wrapsY ? Total(V, 1) / values.Length : 0);
        U = Keep((x, y) => U(x, y) - pressure(x, y) + pressure(x - 1, y) - meanU, '|', 'e');
        V = Keep((x, y) => V(x, y) - pressure(x, y) + pressure(x, y - 1) - meanV, 'e', '|');
    }

    private void CarryDye(Field backX, Field backY)
    {
        var gain = _due > 0 ? _due / Total(Dye, zoom) : 1;
        var carried = Keep((x, y) => gain * Read(Dye, x + Enlarged(backX, x, y), y + Enlarged(backY, x, y)), 'h', 'h', zoom);
        Dye = Keep(Poured(carried, zoom), 'h', 'h', zoom);
        _due += Total(Dye, zoom) - Total(carried, zoom);

        double Enlarged(Field field, int x, int y) =>
            zoom * Spline(row => Spline(column => field(column, row), (x + 0.5) / zoom - 0.5), (y + 0.5) / zoom - 0.5);
    }
}
