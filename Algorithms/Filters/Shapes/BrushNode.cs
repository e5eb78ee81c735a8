using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Filters.Shapes;

internal enum Brush
{
    Disc,
    Square,
    Diamond,
}

/// <summary>
/// The greatest or least value under a brush. Each source row is widened a pixel at a time, and at each width it
/// meets the target rows that see it that wide. So the cost grows with the radius, and not with the area.
/// </summary>
internal sealed class BrushNode(ImageNode image, Track radius, Brush brush, bool grows)
    : ImageNode(image.Shape, [image], radius.IsAnimated)
{
    public override int? Border => (int)radius.Greatest;

    public override double Cost => 2 + 2 * radius.Greatest;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var halfWidths = evaluator.Remember(this, () => HalfWidths(radius.At(evaluator.Frame)));
        var reach = halfWidths.Length - 1;
        using var source = evaluator.Read(image, target.Area.Inflate(reach));
        using var widened = Tile.Rent(target.Area with { Y = 0, Height = 1 }, 1);
        target.Fill(grows ? float.NegativeInfinity : float.PositiveInfinity);
        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            for (var y = source.Area.Y; y < source.Area.Bottom; y++)
            {
                Spread(source.PaddedRow(channel, y), y, halfWidths, widened.PaddedRow(0, 0), target, channel);
            }
        }
    }

    /// <summary>How far the brush reaches sideways, in each row from its centre outward.</summary>
    private int[] HalfWidths(double reach) =>
    [
        .. Enumerable.Range(0, (int)reach + 1).Select(down => (int)(brush switch
        {
            Brush.Disc => Math.Sqrt(reach * reach - down * down),
            Brush.Diamond => reach - down,
            _ => reach,
        })),
    ];

    [MethodImpl(Kernel)]
    private void Spread(ReadOnlySpan<float> row, int y, int[] halfWidths, Span<float> widened, Tile target, int channel)
    {
        var (reach, width, area) = (halfWidths.Length - 1, target.Width, target.Area);
        row.Slice(reach, width).CopyTo(widened);
        var nearest = Math.Max(0, Math.Max(area.Y - y, y - area.Bottom + 1));
        for (int down = reach, half = 0; down >= nearest; down--)
        {
            for (; half < halfWidths[down]; half++)
            {
                Meet(widened, row[(reach - half - 1)..], width);
                Meet(widened, row[(reach + half + 1)..], width);
            }

            if (y - down >= area.Y && y - down < area.Bottom)
            {
                Meet(target.PaddedRow(channel, y - down), widened, width);
            }

            if (down > 0 && y + down >= area.Y && y + down < area.Bottom)
            {
                Meet(target.PaddedRow(channel, y + down), widened, width);
            }
        }
    }

    [MethodImpl(Inline)]
    private void Meet(Span<float> target, ReadOnlySpan<float> other, int width)
    {
        var takesGreater = grows;
        for (var x = 0; x < width; x += Count)
        {
            var (a, b) = (Load(other, x), Load<float>(target, x));
            Store(target, x, takesGreater ? Max(a, b) : Min(a, b));
        }
    }
}
