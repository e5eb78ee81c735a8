namespace RenderFarm.Tests.Filters;

/// <summary>A whole image in doubles, for the plain twins of filters. It can be read anywhere.</summary>
internal sealed class PlainImage
{
    public const string Small = """ "width": 45, "height": 31 """;

    public const string Mottle = """{ "id": "noise", "op": "fractal-noise", "power": 0.5 }""";

    /// <summary>A white disc with a soft edge. Its clear surroundings hold black.</summary>
    public const string Disc = """
        { "id": "disc", "op": "gradient", "shape": "radial", "colors": ["#fff", "#0000"], "positions": [0.5, 0.8] }
        """;

    private readonly double[,,] _samples;

    public PlainImage(ImageShape shape, Func<int, int, int, double> sample)
    {
        Shape = shape;
        _samples = new double[shape.Channels, shape.Width, shape.Height];
        foreach (var (channel, x, y) in Places)
        {
            _samples[channel, x, y] = sample(channel, x, y);
        }
    }

    public ImageShape Shape { get; }

    public IEnumerable<double> Samples => _samples.Cast<double>();

    private IEnumerable<(int Channel, int X, int Y)> Places =>
        from channel in Enumerable.Range(0, Shape.Channels)
        from y in Enumerable.Range(0, Shape.Height)
        from x in Enumerable.Range(0, Shape.Width)
        select (channel, x, y);

    public double this[int channel, int x, int y] =>
        _samples[channel, Inside(x, Shape.Width, Shape.WrapsX), Inside(y, Shape.Height, Shape.WrapsY)];

    /// <summary>What a job's last step gives.</summary>
    public static PlainImage Render(string steps, string settings, int frame = 0)
    {
        using var tile = TestJob.Render(steps, settings, frame);
        var shape = TestJob.Compile(TestJob.Text(steps, settings)).Steps[^1].Image.Shape;
        return new PlainImage(shape, (channel, x, y) => tile[channel, x, y]);
    }

    /// <summary>What one more step makes of some steps, at <see cref="Small"/>.</summary>
    public static PlainImage After(string steps, string members, int frame = 0) =>
        Render($"{steps}, {{ {members} }}", Small, frame);

    public double Gray(int x, int y) =>
        Shape.Channels < 3 ? this[0, x, y] : 0.2126 * this[0, x, y] + 0.7152 * this[1, x, y] + 0.0722 * this[2, x, y];

    public PlainImage Map(Func<double, double> change) => new(Shape, (channel, x, y) => change(this[channel, x, y]));

    /// <summary>The bilinear mix of the four pixels around a place.</summary>
    public double Between(int channel, double x, double y)
    {
        var (left, top) = ((int)Math.Floor(x), (int)Math.Floor(y));
        return double.Lerp(Row(top), Row(top + 1), y - top);

        double Row(int row) => double.Lerp(this[channel, left, row], this[channel, left + 1, row], x - left);
    }

    /// <summary>Any region, as a kernel reads it.</summary>
    public Tile ToTile(Rect region)
    {
        var tile = Tile.Rent(region, Shape.Channels);
        foreach (var (channel, x, y) in
            new PlainImage(Shape with { Width = region.Width, Height = region.Height }, (_, _, _) => 0).Places)
        {
            tile[channel, region.X + x, region.Y + y] = (float)this[channel, region.X + x, region.Y + y];
        }

        return tile;
    }

    public PlainImage Blurred(double sigma, double sigmas = 5)
    {
        var radius = (int)Math.Ceiling(sigmas * sigma);
        var taps = Enumerable.Range(-radius, 2 * radius + 1).ToArray();
        var weights = Array.ConvertAll(taps, tap => Math.Exp(-0.5 * tap * tap / (sigma * sigma)));
        var total = weights.Sum();
        var across = new PlainImage(Shape, (c, x, y) => taps.Sum(tap => weights[tap + radius] * this[c, x + tap, y]) / total);
        return new PlainImage(Shape, (c, x, y) => taps.Sum(tap => weights[tap + radius] * across[c, x, y + tap]) / total);
    }

    /// <summary>Asserts that another image is this one, sample for sample.</summary>
    public void AssertMatches(PlainImage actual, double tolerance)
    {
        Assert.Equal(Shape, actual.Shape);
        foreach (var (channel, x, y) in Places)
        {
            if (!(Math.Abs(this[channel, x, y] - actual[channel, x, y]) <= tolerance))
            {
                Assert.Fail($"Channel {channel} at {x}, {y} is {actual[channel, x, y]} and not {this[channel, x, y]}.");
            }
        }
    }

    private static int Inside(int at, int size, bool wraps) => wraps ? (at % size + size) % size : Math.Clamp(at, 0, size - 1);
}
