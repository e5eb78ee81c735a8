namespace RenderFarm.Algorithms.Turing;

internal enum WindowShape
{
    Box,
    Disc,
    Gaussian,
}

/// <summary>A rectangle about a pixel, and what each sample under it adds to a mean.</summary>
internal sealed record WeightedBox(int HalfWidth, int HalfHeight, double Weight)
{
    public long Area => (2L * HalfWidth + 1) * (2L * HalfHeight + 1);
}

/// <summary>
/// The window of a local mean, as a few concentric rectangles. A summed-area table gives each in four reads, so no
/// window costs more for being larger.
/// </summary>
internal sealed record MeanWindow(WeightedBox[] Boxes)
{
    private const int DiscSteps = 6;
    private const int GaussianSteps = 4;

    public int Reach => Boxes.Max(box => Math.Max(box.HalfWidth, box.HalfHeight));

    /// <summary>The bits, beside the sign, that a sample may have if the largest sum is to fit an int.</summary>
    public int SampleBits => 30 - (int)long.Log2(Boxes.Max(box => box.Area));

    public static MeanWindow Of(WindowShape shape, int radius)
    {
        var boxes = shape == WindowShape.Box || radius == 0 ? [new WeightedBox(radius, radius, 1)]
            : shape == WindowShape.Disc ? Disc(radius)
            : Gaussian(radius);
        var total = boxes.Sum(box => box.Weight * box.Area);
        return new MeanWindow([.. boxes.Select(box => box with { Weight = box.Weight / total })]);
    }

    /// <summary>
    /// A staircase of ever taller and narrower rectangles, less their overlaps. It is the exact disc while that has few
    /// steps; past that, its corners straddle the circle at equal angles.
    /// </summary>
    private static List<WeightedBox> Disc(int radius)
    {
        var corners = Enumerable.Range(0, radius + 1)
            .Select(y => (X: (int)Math.Sqrt((double)radius * radius + radius - (double)y * y), Y: y))
            .GroupBy(corner => corner.X, (_, alike) => alike.Last())
            .ToList();
        if (corners.Count > DiscSteps)
        {
            corners = [.. Enumerable.Range(0, DiscSteps).Select(step => (Along(DiscSteps - step), Along(step + 1)))];
        }

        var boxes = corners.ConvertAll(corner => new WeightedBox(corner.X, corner.Y, 1));
        boxes.AddRange(corners.Skip(1).Zip(corners, (corner, before) => new WeightedBox(corner.X, before.Y, -1)));
        return boxes;

        int Along(int step) => (int)((radius + 0.5) * ScalarMath.SinTurns(step / (4.0 * DiscSteps + 2)));
    }

    /// <summary>A bell with the box's variance, as a few steps along each axis.</summary>
    private static List<WeightedBox> Gaussian(int radius)
    {
        var sigma = Math.Sqrt(radius * (radius + 1.0) / 3);
        var edges =
            Enumerable.Range(0, GaussianSteps).Select(step => (int)((0.7 + 0.65 * step) * sigma)).Distinct().ToList();
        var heights =
            edges.Select((edge, step) => MeanHeight(step == 0 ? -edge : edges[step - 1] + 1, edge)).Append(0).ToList();
        var rises = edges.Select((edge, step) => (Edge: edge, Rise: heights[step] - heights[step + 1])).ToList();
        return
        [
            .. from across in rises
               from down in rises
               select new WeightedBox(across.Edge, down.Edge, across.Rise * down.Rise),
        ];

        double MeanHeight(int first, int last) =>
            Enumerable.Range(first, last - first + 1).Average(x => ScalarMath.Exp(-0.5 * x * x / (sigma * sigma)));
    }
}
