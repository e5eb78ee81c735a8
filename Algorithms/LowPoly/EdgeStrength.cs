using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// By how much the edge at each pixel's top left corner exceeds the threshold. A step from black to white has a
/// strength of about 1, however much it was blurred.
/// </summary>
/// <remarks>
/// The gradient is Sobel's, averaged over the four pixels around the corner, so that it peaks where a vertex can lie.
/// Channels count alike, as a root mean square.
/// </remarks>
internal sealed class EdgeStrength(ImageNode blurred, Track sigma, Track threshold)
    : ImageNode(blurred.Shape with { Channels = 1 }, [blurred], sigma.IsAnimated || threshold.IsAnimated)
{
    /// <summary>What the taps make of a slope of 1.</summary>
    private const int Gain = 32;

    public override int? Border => 2;

    public override double Cost => 3 * blurred.Shape.Channels;

    public override void Render(Evaluator evaluator, Tile target)
    {
        // A step that was blurred by sigma, and then by the taps, rises at 1 over this width.
        var blur = sigma.At(evaluator.Frame);
        var width = Math.Sqrt(2 * Math.PI * blur * blur + 4);
        using var source = evaluator.Read(blurred, target.Area.Inflate(2));
        target.Fill(0);
        for (var channel = 0; channel < source.Channels; channel++)
        {
            AddSquares(source.Plane(channel), source.Stride, target);
        }

        Finish(target, (float)(width / Gain / Math.Sqrt(source.Channels)), (float)threshold.At(evaluator.Frame));
    }

    [MethodImpl(Kernel)]
    private static void AddSquares(ReadOnlySpan<float> plane, int stride, Tile target)
    {
        var three = All(3f);
        for (var row = 0; row < target.Height; row++)
        {
            var squares = target.PaddedRow(0, target.Area.Y + row);
            for (var x = 0; x < target.Width; x += Count)
            {
                var at = row * stride + x;
                Taps(plane, at, out var slope0, out var mean0);
                Taps(plane, at + stride, out var slope1, out var mean1);
                Taps(plane, at + 2 * stride, out var slope2, out var mean2);
                Taps(plane, at + 3 * stride, out var slope3, out var mean3);
                var across = Fma(slope1 + slope2, three, slope0 + slope3);
                var down = mean2 + mean3 - (mean0 + mean1);
                Store(squares, x, Fma(across, across, Fma(down, down, Load<float>(squares, x))));
            }
        }
    }

    /// <summary>Four samples of a row, weighed by −1 −1 1 1 and by 1 3 3 1.</summary>
    [MethodImpl(Inline)]
    private static void Taps(ReadOnlySpan<float> plane, int at, out Floats slope, out Floats mean)
    {
        var (a, b, c, d) = (Load(plane, at), Load(plane, at + 1), Load(plane, at + 2), Load(plane, at + 3));
        slope = c + d - (a + b);
        mean = Fma(b + c, All(3f), a + d);
    }

    [MethodImpl(Kernel)]
    private static void Finish(Tile target, float scale, float threshold)
    {
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var row = target.PaddedRow(0, y);
            for (var x = 0; x < target.Width; x += Count)
            {
                var strength = Clamp(Vector512.Sqrt(Load<float>(row, x)) * All(scale), 0, 1);
                Store(row, x, Max(strength - All(threshold), Floats.Zero));
            }
        }
    }
}
