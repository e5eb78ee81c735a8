using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Colors;

internal enum BlendMode
{
    Mix,
    Over,
    Add,
    Subtract,
    Difference,
    Multiply,
    Divide,
    Screen,
    HardLight,
    Overlay,
    Min,
    Max,
}

/// <summary>Combines two images of one size, in any layouts.</summary>
/// <param name="mask">One channel.</param>
internal sealed class BlendNode(ImageNode below, ImageNode layer, BlendMode mode, Track amount, ImageNode? mask = null)
    : ImageNode(
        ShapeOf(below.Shape, layer.Shape, mode),
        mask is null ? [below, layer] : [below, layer, mask],
        amount.IsAnimated)
{
    public override double Cost => 2;

    public override void Render(Evaluator evaluator, Tile target)
    {
        using var under = evaluator.Read(below, target.Area);
        using var top = evaluator.Read(layer, target.Area);
        using var masking = mask is null ? null : evaluator.Read(mask, target.Area);
        using var scratch = Tile.Rent(target.Area with { Y = 0, Height = 1 }, 1);
        var shares = scratch.PaddedRow(0, 0);
        var strength = (float)amount.At(evaluator.Frame);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            Weigh(
                strength,
                masking is null ? [] : masking.PaddedRow(0, y),
                AlphaRow(below, under, y),
                AlphaRow(layer, top, y),
                target.Width,
                shares,
                AlphaRow(this, target, y));
            for (var channel = 0; channel < Shape.ColorChannels; channel++)
            {
                Combine(
                    under.PaddedRow(channel % below.Shape.ColorChannels, y),
                    top.PaddedRow(channel % layer.Shape.ColorChannels, y),
                    shares,
                    target.Width,
                    target.PaddedRow(channel, y));
            }
        }
    }

    private static ImageShape ShapeOf(ImageShape below, ImageShape layer, BlendMode mode) => below with
    {
        Channels = ChannelLayout.Covering(below.Channels, mode == BlendMode.Mix ? layer.Channels : layer.ColorChannels),
    };

    private static Span<float> AlphaRow(ImageNode image, Tile pixels, int y) =>
        image.Shape.HasAlpha ? pixels.PaddedRow(image.Shape.ColorChannels, y) : [];

    [MethodImpl(Inline)]
    private static Floats OrOne(ReadOnlySpan<float> row, int x) => row.IsEmpty ? All(1f) : Load(row, x);

    /// <summary>Exact at both ends.</summary>
    [MethodImpl(Inline)]
    private static Floats Between(Floats from, Floats to, Floats share) => Fma(to, share, from * (All(1f) - share));

    [MethodImpl(Inline)]
    private static Floats HardLight(Floats below, Floats light) => Select(
        Vector512.LessThan(light, All(0.5f)),
        below * (light + light),
        All(1f) - (All(1f) - below) * (All(2f) - light - light));

    /// <summary>Works out a row's alpha, and the layer's share of each straight colour.</summary>
    [MethodImpl(Kernel)]
    private void Weigh(
        float strength, ReadOnlySpan<float> masking, ReadOnlySpan<float> underAlphas, ReadOnlySpan<float> topAlphas,
        int width, Span<float> shares, Span<float> alphas)
    {
        for (var x = 0; x < width; x += Count)
        {
            var weight = Clamp(OrOne(masking, x), 0, 1) * All(strength);
            var (alpha, topAlpha) = (OrOne(underAlphas, x), OrOne(topAlphas, x));
            var share = weight * topAlpha;
            if (!alphas.IsEmpty && mode is BlendMode.Mix or BlendMode.Over)
            {
                alpha = mode == BlendMode.Mix ? Between(alpha, topAlpha, weight) : Between(alpha, All(1f), share);
                share = Alpha.Divide(share, alpha);
            }

            Store(shares, x, share);
            if (!alphas.IsEmpty)
            {
                Store(alphas, x, alpha);
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Combine(
        ReadOnlySpan<float> under, ReadOnlySpan<float> top, ReadOnlySpan<float> shares, int width, Span<float> target)
    {
        for (var x = 0; x < width; x += Count)
        {
            var (a, b) = (Load(under, x), Load(top, x));
            var combined = mode switch
            {
                BlendMode.Add => a + b,
                BlendMode.Subtract => a - b,
                BlendMode.Difference => Vector512.Abs(a - b),
                BlendMode.Multiply => a * b,
                BlendMode.Divide => (a / b) & ~Vector512.Equals(b, Floats.Zero),
                BlendMode.Screen => a + b - a * b,
                BlendMode.HardLight => HardLight(a, b),
                BlendMode.Overlay => HardLight(b, a),
                BlendMode.Min => Min(a, b),
                BlendMode.Max => Max(a, b),
                _ => b,
            };
            Store(target, x, Between(a, combined, Load(shares, x)));
        }
    }
}
