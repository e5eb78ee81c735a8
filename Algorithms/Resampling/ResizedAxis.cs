using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Resampling;

/// <summary>
/// One half of a resize. Pixels lie at the centres of their squares, and both images cover the same area.
/// </summary>
/// <param name="scale">Source pixels to each of this image's, along the axis.</param>
internal abstract class ResizedAxis(ImageNode image, ImageShape shape, double scale, Filter filter)
    : ImageNode(shape, [image])
{
    public override int? Border => null;

    public override double Cost => Shape.Channels * (0.3 + 0.15 * filter.Taps() * Spread);

    public override int StoredTile => scale > 2 ? 256 : base.StoredTile;

    protected ImageNode Source { get; } = image;

    /// <summary>Pixels are made a part at a time, so that a shrink reads about a block and not eight.</summary>
    protected int PartLength(int sourcePixels) => RoundUp((int)(sourcePixels / Spread));

    protected AxisTaps TapsFor(int firstPixel, int pixels) =>
        new(new AxisMap(scale, (scale - 1) / 2), firstPixel, pixels, filter, spread: Spread);

    private double Spread => Math.Max(1, scale);
}

internal sealed class ResizedDown(ImageNode image, int height, Filter filter)
    : ResizedAxis(image, image.Shape with { Height = height }, (double)image.Shape.Height / height, filter)
{
    public override void Render(Evaluator evaluator, Tile target)
    {
        target.Fill(0);
        var parts = new TileGrid(target.Area, target.Width, PartLength(256));
        for (var index = 0; index < parts.Count; index++)
        {
            using var part = target.View(parts[index]);
            using var taps = TapsFor(part.Area.Y, part.Height);
            using var source =
                evaluator.Read(Source, part.Area with { Y = (int)taps.FirstCell, Height = taps.CellsUsed });
            using var starts = Blob.Rent<int>(part.Height * taps.Taps);
            using var weights = Blob.Rent<float>(part.Height * taps.Taps);
            taps.ListTerms(0, source.Stride, starts.As<int>(), weights.As<float>(), taps.Taps);
            for (var channel = 0; channel < part.Channels; channel++)
            {
                RowSums.Add(source.Plane(channel), starts.As<int>(), weights.As<float>(), taps.Taps, part, channel);
            }
        }
    }
}

internal sealed class ResizedAcross(ImageNode image, int width, Filter filter)
    : ResizedAxis(image, image.Shape with { Width = width }, (double)image.Shape.Width / width, filter)
{
    public override void Render(Evaluator evaluator, Tile target)
    {
        var parts = new TileGrid(target.Area, PartLength(512), target.Height);
        for (var index = 0; index < parts.Count; index++)
        {
            using var part = target.View(parts[index]);
            using var taps = TapsFor(part.Area.X, part.Width);
            using var source = evaluator.Read(Source, part.Area with { X = (int)taps.FirstCell, Width = taps.CellsUsed });
            for (var channel = 0; channel < part.Channels; channel++)
            {
                for (var y = part.Area.Y; y < part.Area.Bottom; y++)
                {
                    SumRow(source.PaddedRow(channel, y), taps, part.PaddedRow(channel, y));
                }
            }
        }
    }

    [MethodImpl(Kernel)]
    private static void SumRow(ReadOnlySpan<float> source, AxisTaps taps, Span<float> target)
    {
        ReadOnlySpan<int> offsets = taps.Offsets;
        ReadOnlySpan<float> weights = taps.Weights;
        var (count, stride, last) = (taps.Taps, taps.Stride, taps.CellsUsed - taps.Taps);
        for (var x = 0; x < stride; x += Count)
        {
            // Lanes past the row's end repeat its last pixel.
            var first = offsets[x];
            var lanes = Vector512.Min(Load(offsets, x), All(last)) - All(first);
            var areNear = offsets[x + Count - 1] - first < 2 * Count;
            var sum = Floats.Zero;
            for (var tap = 0; tap < count; tap++)
            {
                var values = areNear ? PickFromTwo(source, first + tap, lanes) : Gather(source, lanes + All(first + tap));
                sum = Fma(values, Load(weights, x + tap * stride), sum);
            }

            Store(target, x, sum);
        }
    }
}
