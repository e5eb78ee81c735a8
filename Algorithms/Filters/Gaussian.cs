using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Filters;

/// <summary>
/// A sampled Gaussian, applied to a tile one axis at a time. Its cost grows with sigma; <see cref="BlurNode"/> blurs
/// whole images at any width.
/// </summary>
internal sealed class Gaussian
{
    /// <summary>The sigmas from the centre to the last tap. What lies beyond weighs a twentieth of a percent.</summary>
    public const double Reach = 3.5;

    private const int RowsAtOnce = 4;

    private readonly float[] _weights;

    public Gaussian(double sigma, double reach = Reach)
    {
        var curve = new double[RadiusFor(sigma, reach) + 1];
        var total = curve[0] = 1;
        for (var tap = 1; tap < curve.Length; tap++)
        {
            curve[tap] = ScalarMath.Exp(-0.5 * Math.Min(tap * tap / (sigma * sigma), 60));
            total += 2 * curve[tap];
        }

        _weights = Array.ConvertAll(curve, weight => (float)(weight / total));
    }

    public int Radius => _weights.Length - 1;

    /// <summary>The weights from the centre outward.</summary>
    public ReadOnlySpan<float> Weights => _weights;

    public static int RadiusFor(double sigma, double reach = Reach) => (int)Math.Ceiling(sigma * reach);

    /// <summary>Fills every channel of a rented tile, from a source that covers it with a border of the radius.</summary>
    public void Blur(Tile source, Tile target)
    {
        for (var channel = 0; channel < target.Channels; channel++)
        {
            Blur(source, channel, target, channel);
        }
    }

    public void Blur(Tile source, int sourceChannel, Tile target, int targetChannel) =>
        Blur(this, this, source, sourceChannel, target, targetChannel);

    /// <summary>Blurs one channel by a different amount on each axis.</summary>
    public static void Blur(
        Gaussian across, Gaussian down, Tile source, int sourceChannel, Tile target, int targetChannel)
    {
        // A row goes down and then across, so that what lies between the two stays in the first-level cache.
        var area = target.Area;
        using var needed = source.View(area.Inflate(across.Radius, down.Radius));
        using var between = Tile.Rent(needed.Area with { Y = 0, Height = RowsAtOnce }, 1);
        var plane = needed.Plane(sourceChannel);
        for (var y = 0; y < area.Height;)
        {
            var centre = (y + down.Radius) * needed.Stride;
            var rows = Vector512.IsHardwareAccelerated && y + RowsAtOnce <= area.Height ? RowsAtOnce : 1;
            if (rows == 1)
            {
                down.Convolve(plane, centre, needed.Stride, between.PaddedRow(0, 0), needed.Width);
            }
            else
            {
                down.ConvolveRows(plane, centre, needed.Stride, between);
            }

            for (var row = 0; row < rows; row++, y++)
            {
                var result = target.PaddedRow(targetChannel, area.Y + y);
                across.Convolve(between.PaddedRow(0, row), across.Radius, 1, result, area.Width);
            }
        }
    }

    /// <summary>
    /// As <see cref="Convolve"/> downward, for four rows. Their taps overlap, so each tap loads two vectors in place of
    /// eight. Only the widest machines have the registers for it.
    /// </summary>
    [MethodImpl(Kernel)]
    private void ConvolveRows(ReadOnlySpan<float> source, int centre, int step, Tile target)
    {
        ReadOnlySpan<float> weights = _weights;
        var rows = target.Plane(0);
        var (width, stride) = (target.Width, target.Stride);
        for (var x = 0; x < width; x += Count)
        {
            var (top, bottom) = (centre + x, centre + x + 3 * step);
            var (up0, up1) = (Load(source, top), Load(source, top + step));
            var (up2, down3) = (Load(source, bottom - step), Load(source, bottom));
            var (down1, down2, weight) = (up1, up2, All(weights[0]));
            var (a, b, c, d) = (up0 * weight, up1 * weight, up2 * weight, down3 * weight);
            for (var tap = 1; tap < weights.Length; tap++)
            {
                (top, bottom, weight) = (top - step, bottom + step, All(weights[tap]));
                var (above, below) = (Load(source, top), Load(source, bottom));
                a = Fma(above + down1, weight, a);
                b = Fma(up0 + down2, weight, b);
                c = Fma(up1 + down3, weight, c);
                d = Fma(up2 + below, weight, d);
                (up2, up1, up0) = (up1, up0, above);
                (down1, down2, down3) = (down2, down3, below);
            }

            Store(rows, x, a);
            Store(rows, x + stride, b);
            Store(rows, x + 2 * stride, c);
            Store(rows, x + 3 * stride, d);
        }
    }

    /// <param name="centre">Where the source holds the first result's middle tap.</param>
    /// <param name="step">The floats from one tap to the next.</param>
    [MethodImpl(Kernel)]
    private void Convolve(ReadOnlySpan<float> source, int centre, int step, Span<float> target, int width)
    {
        ReadOnlySpan<float> weights = _weights;
        var x = 0;

        // Four sums at once hide the latency of a multiply-add.
        for (; x + 3 * Count < width; x += 4 * Count)
        {
            var (before, after) = (centre + x, centre + x);
            var weight = All(weights[0]);
            var (a, b) = (Load(source, after) * weight, Load(source, after + Count) * weight);
            var (c, d) = (Load(source, after + 2 * Count) * weight, Load(source, after + 3 * Count) * weight);
            for (var tap = 1; tap < weights.Length; tap++)
            {
                (before, after, weight) = (before - step, after + step, All(weights[tap]));
                a = Fma(Load(source, before) + Load(source, after), weight, a);
                b = Fma(Load(source, before + Count) + Load(source, after + Count), weight, b);
                c = Fma(Load(source, before + 2 * Count) + Load(source, after + 2 * Count), weight, c);
                d = Fma(Load(source, before + 3 * Count) + Load(source, after + 3 * Count), weight, d);
            }

            Store(target, x, a);
            Store(target, x + Count, b);
            Store(target, x + 2 * Count, c);
            Store(target, x + 3 * Count, d);
        }

        for (; x < width; x += Count)
        {
            var sum = Load(source, centre + x) * All(weights[0]);
            for (var tap = 1; tap < weights.Length; tap++)
            {
                var pair = Load(source, centre + x - tap * step) + Load(source, centre + x + tap * step);
                sum = Fma(pair, All(weights[tap]), sum);
            }

            Store(target, x, sum);
        }
    }
}
