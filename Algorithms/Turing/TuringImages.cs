using RenderFarm.Algorithms.Colors;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>The first state: noise, or an image's brightness with a little noise, and in colour its colours.</summary>
/// <param name="picture">In red, green and blue.</param>
internal sealed class TuringStart(ImageShape shape, ulong seed, ImageNode? picture, float noise, bool keepsShares)
    : ImageNode(shape, picture is null ? [] : [picture])
{
    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        using var source = picture is null ? null : evaluator.Read(picture, target.Area);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var key = Hash.Combine(seed, y);
            for (var x = 0; x < target.Width; x += Count)
            {
                var value = Hash.Unit(Hash.At(key, All(target.Area.X + x) + Indices));
                if (source is not null)
                {
                    var brightness =
                        ChannelLayout.Luminance(Color(source, 0, x, y), Color(source, 1, x, y), Color(source, 2, x, y));
                    value = VectorMath.Mix(brightness, value, All(noise));
                }

                Store(target.PaddedRow(0, y), x, ShortSamples.Round(Fma(value, All(2f), All(-1f))));
                for (var channel = 1; channel < target.Channels; channel++)
                {
                    var level = source is null ? All(keepsShares ? 0f : 1f) : Color(source, channel - 1, x, y);
                    Store(target.PaddedRow(channel, y), x, level);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static Floats Color(Tile source, int channel, int x, int y) =>
        ShortSamples.Round(Clamp(Load<float>(source.PaddedRow(channel, y), x), 0, 1));
}

/// <summary>A state as a picture: its value from black to white, or to its colour.</summary>
internal sealed class TuringPicture(TuringStage stage, TuringRule rule)
    : ImageNode(stage.Shape with { Channels = stage.Shape.Channels == 1 ? 1 : 3 }, [stage])
{
    public override double Cost => rule.Order > 1 ? 4.0 * rule.Order * stage.Shape.Channels : 1;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var pass = stage.ResultFor(evaluator.Frame);
        var rescale =
            evaluator.Remember(this, () => new StrongBox<Rescale>(TuringStage.RescaleOf(evaluator.Blobs, pass))).Value;
        using var state = rule.Order == 1
            ? Read(target.Area)
            : new Rotations(Shape, rule.Order, stage.Shape.Channels, Read).Average(target.Area);
        Shade(state, rescale, target);

        Tile Read(Rect region) => stage.Read(evaluator.Blobs, pass, region);
    }

    [MethodImpl(Kernel)]
    private void Shade(Tile state, Rescale rescale, Tile target)
    {
        for (var channel = 0; channel < target.Channels; channel++)
        {
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var values = state.PaddedRow(0, y);
                var row = target.PaddedRow(channel, y);
                var colors = rule.KeepsShares ? MixShares(state, channel, y, row)
                    : rule.IsColored ? state.PaddedRow(channel + 1, y)
                    : default;
                for (var x = 0; x < target.Width; x += Count)
                {
                    var brightness = Fma(rescale.Map(Load<float>(values, x)), All(0.5f), All(0.5f));
                    Store(row, x, colors.IsEmpty ? brightness : brightness * Load<float>(colors, x));
                }
            }
        }
    }

    /// <summary>Fills a row with white, moved towards each scale's colour by that scale's share.</summary>
    [MethodImpl(Kernel)]
    private Span<float> MixShares(Tile state, int channel, int y, Span<float> row)
    {
        for (var index = 0; index < rule.Scales.Count; index++)
        {
            var shares = state.PaddedRow(index + 1, y);
            var fromWhite = All(rule.Scales[index].Level(channel) - 1);
            for (var x = 0; x < state.Width; x += Count)
            {
                var level = Fma(Load<float>(shares, x), fromWhite, index == 0 ? All(1f) : Load<float>(row, x));
                Store(row, x, Max(level, Floats.Zero));
            }
        }

        return row;
    }
}
