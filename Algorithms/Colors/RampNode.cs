using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Colors;

/// <summary>Looks gray up in a table. The image's own alpha multiplies the table's.</summary>
/// <param name="channels">The table's.</param>
/// <param name="otherInputs">What the table is read from.</param>
internal sealed class RampNode(
    ImageNode gray,
    int channels,
    Func<Evaluator, RampTable> tableFor,
    Track repeats,
    bool mirror,
    params Node[] otherInputs)
    : ImageNode(
        gray.Shape with { Channels = ChannelLayout.Covering(channels, gray.Shape.Channels) },
        [gray, .. otherInputs],
        repeats.IsAnimated)
{
    public override double Cost => 2;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var table = evaluator.Remember(this, () => tableFor(evaluator));
        using var source = evaluator.Read(gray, target.Area);
        var times = (float)repeats.At(evaluator.Frame);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            LookUp(table, times, source, target, y);
        }
    }

    [MethodImpl(Kernel)]
    private void LookUp(RampTable table, float times, Tile source, Tile target, int y)
    {
        var (colors, width, tableHasAlpha, imageHasAlpha) =
            (Shape.ColorChannels, target.Width, channels % 2 == 0, gray.Shape.HasAlpha);
        var grays = source.PaddedRow(0, y);
        var imageAlphas = source.PaddedRow(source.Channels - 1, y);
        var first = target.PaddedRow(0, y);
        var second = target.PaddedRow(colors / 2, y);
        var third = target.PaddedRow(colors - 1, y);
        var alphas = target.PaddedRow(target.Channels - 1, y);
        for (var x = 0; x < width; x += Count)
        {
            // A repeat includes its end, so that white has the last colour.
            var run = Clamp(Load<float>(grays, x), 0, 1) * All(times);
            var place = mirror
                ? Vector512.Abs(run - Vector512.Round(run * All(0.5f)) * All(2f))
                : run - Max(Vector512.Ceiling(run) - All(1f), Floats.Zero);
            var segment = table.Locate(place, out var along);
            var alpha = tableHasAlpha ? table.At(colors, segment, along) : All(1f);
            Store(first, x, Straight(table.At(0, segment, along), alpha, tableHasAlpha));
            if (colors > 1)
            {
                Store(second, x, Straight(table.At(1, segment, along), alpha, tableHasAlpha));
                Store(third, x, Straight(table.At(2, segment, along), alpha, tableHasAlpha));
            }

            if (tableHasAlpha || imageHasAlpha)
            {
                Store(alphas, x, imageHasAlpha ? alpha * Load<float>(imageAlphas, x) : alpha);
            }
        }
    }

    [MethodImpl(Inline)]
    private static Floats Straight(Floats color, Floats alpha, bool hasAlpha) =>
        hasAlpha ? Alpha.Divide(color, alpha) : color;
}
