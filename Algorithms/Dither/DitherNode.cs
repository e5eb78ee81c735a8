using RenderFarm.Algorithms.Tone;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Dither;

/// <summary>
/// Rounds each sample to the level above where its way from the level below exceeds the mask, and else to the level
/// below. Alpha passes through.
/// </summary>
/// <param name="image">In linear light if <paramref name="isLinear"/>. The levels are evenly spaced in sRGB.</param>
/// <param name="mask">Repeats over the image. A gray one serves every channel.</param>
/// <param name="bias">Added to the mask, to centre values that are the lower ends of their steps.</param>
internal sealed class DitherNode(ImageNode image, ImageNode mask, float bias, int levels, bool isLinear)
    : ImageNode(image.Shape, [image, mask])
{
    private readonly ImageShape _repeating = mask.Shape with { Wrap = Wrap.Both };

    public override double Cost => IsCurved ? 8 : 2;

    /// <summary>Black and white are the same in sRGB and in linear light.</summary>
    private bool IsCurved => isLinear && levels > 2;

    public override void Render(Evaluator evaluator, Tile target)
    {
        using var source = evaluator.Read(image, target.Area);
        using var thresholds = Borders.Read(_repeating, target.Area, inside => evaluator.Read(mask, inside));
        for (var channel = 0; channel < Shape.ColorChannels; channel++)
        {
            Round(source, thresholds, target, channel);
        }

        if (Shape.HasAlpha)
        {
            source.CopyChannel(Shape.ColorChannels, target, Shape.ColorChannels);
        }
    }

    [MethodImpl(Kernel)]
    private void Round(Tile source, Tile thresholds, Tile target, int channel)
    {
        // A sample that is a level but for rounding keeps that level, whatever the mask says.
        var margin = (levels - 1f) / (1 << 20);
        var (steps, one, isCurved) = (All(levels - 1f), All(1f), IsCurved);
        Span<Floats> ends = stackalloc Floats[2];
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var from = source.PaddedRow(channel, y);
            var limits = thresholds.PaddedRow(Math.Min(channel, _repeating.ColorChannels - 1), y);
            var to = target.PaddedRow(channel, y);
            for (var x = 0; x < target.Width; x += Count)
            {
                var sample = Clamp(Load<float>(from, x), 0, 1);
                var scaled = (isCurved ? default(LinearToSrgb).Map(sample) : sample) * steps;
                var below = Min(Vector512.Floor(scaled), steps - one);
                var way = scaled - below;
                if (isCurved)
                {
                    for (var end = 0; end < ends.Length; end++)
                    {
                        ends[end] = default(SrgbToLinear).Map((below + All((float)end)) / steps);
                    }

                    way = (sample - ends[0]) / (ends[1] - ends[0]);
                }

                var threshold = Clamp(Load<float>(limits, x) + All(bias), margin, 1 - margin);
                Store(to, x, (below + (Vector512.GreaterThan(way, threshold) & one)) / steps);
            }
        }
    }
}
