using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Filters;

/// <summary>
/// A Gaussian blur of every channel alike. A narrow one is a plain filter. A wide one is done on a stored, shrunken
/// copy and enlarged again, so that its cost does not grow with sigma.
/// </summary>
internal sealed class BlurNode : ImageNode
{
    /// <summary>The widest sigma that is filtered as it is, in pixels or in a shrunken copy's cells.</summary>
    private const double WidestPlain = 10;

    private readonly ImageNode _image;
    private readonly Track _sigma;
    private readonly IReadOnlyList<CoarseStage> _copies;

    private BlurNode(ImageNode image, Track sigma, IReadOnlyList<CoarseStage> copies)
        : base(image.Shape, ReadBy(image, sigma, copies), sigma.IsAnimated)
    {
        _image = image;
        _sigma = sigma;
        _copies = copies;
    }

    public override int? Border =>
        _sigma.Least > WidestPlain ? 0 : Gaussian.RadiusFor(Math.Min(_sigma.Greatest, WidestPlain));

    public override double Cost => 4 + Border.GetValueOrDefault();

    /// <param name="sigma">In pixels.</param>
    public static ImageNode Of(ImageNode image, Track sigma)
    {
        var copies = new List<CoarseStage>();
        var across = CoarseAxis.Whole(image.Shape.Width, image.Shape.WrapsX);
        var down = CoarseAxis.Whole(image.Shape.Height, image.Shape.WrapsY);
        while (copies.Count < Shrinks(sigma.Greatest))
        {
            (across, down) = (across.Shrunk(), down.Shrunk());
            copies.Add(new CoarseStage(copies.Count == 0 ? image : new StageImage(copies[^1]), across, down));
        }

        return sigma.Greatest > 0 ? new BlurNode(image, sigma, copies) : image;
    }

    public override void Render(Evaluator evaluator, Tile target)
    {
        var sigma = _sigma.At(evaluator.Frame);
        if (Shrinks(sigma) is > 0 and var shrinks)
        {
            RenderWide(evaluator, _copies[shrinks - 1], sigma, target);
            return;
        }

        var gaussian = evaluator.Remember(this, () => new Gaussian(sigma));
        using var source = evaluator.Read(_image, target.Area.Inflate(gaussian.Radius));
        gaussian.Blur(source, target);
    }

    private static int Shrinks(double sigma) => sigma > WidestPlain ? 1 + Shrinks(sigma / CoarseAxis.Factor) : 0;

    private static Node[] ReadBy(ImageNode image, Track sigma, IReadOnlyList<CoarseStage> copies) =>
        [.. copies.Prepend<Node>(image).Skip(Shrinks(sigma.Least))];

    private void RenderWide(Evaluator evaluator, CoarseStage copy, double sigma, Tile target)
    {
        var rest = evaluator.Remember(
            this, () => new Remainder(copy.Across.Remainder(sigma), copy.Down.Remainder(sigma)));
        using var columns = new AxisTaps(copy.Across.FromPixels, target.Area.X, target.Width, Filter.Cubic);
        using var rows = new AxisTaps(copy.Down.FromPixels, target.Area.Y, target.Height, Filter.Cubic);
        var cells = new Rect((int)columns.FirstCell, (int)rows.FirstCell, columns.Cells, rows.CellsUsed);
        var needed = cells.Inflate(rest.Across.Radius, rest.Down.Radius);
        using var source = copy.Read(evaluator.Blobs, copy.ResultFor(evaluator.Frame), needed);
        using var blurred = Tile.Rent(cells, 1);
        using var widened = Tile.Rent(cells with { Width = target.Width }, 1);
        var starts = new int[target.Height * rows.Taps];
        var weights = new float[starts.Length];
        rows.ListTerms(0, widened.Stride, starts, weights, rows.Taps);

        target.Fill(0);
        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            Gaussian.Blur(rest.Across, rest.Down, source, channel, blurred, 0);
            for (var y = cells.Y; y < cells.Bottom; y++)
            {
                Widen(blurred.PaddedRow(0, y), columns, widened.PaddedRow(0, y));
            }

            RowSums.Add(widened.Plane(0), starts, weights, rows.Taps, target, channel);
        }
    }

    [MethodImpl(Kernel)]
    private static void Widen(ReadOnlySpan<float> cells, AxisTaps taps, Span<float> target)
    {
        var offsets = taps.Offsets;
        var weights = taps.Weights;
        for (var x = 0; x < offsets.Length; x += Count)
        {
            var near = Load<int>(offsets, x) - All(offsets[x]);
            var sum = Floats.Zero;
            for (var tap = 0; tap < taps.Taps; tap++)
            {
                sum = Fma(PickNear(cells, offsets[x] + tap, near), Load<float>(weights, tap * offsets.Length + x), sum);
            }

            Store(target, x, sum);
        }
    }

    private sealed record Remainder(Gaussian Across, Gaussian Down);
}
