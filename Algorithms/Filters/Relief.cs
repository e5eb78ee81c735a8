using RenderFarm.Algorithms.Colors;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Filters;

/// <summary>The unit normals of an image's gray as a surface: x right, y up, and z towards the viewer.</summary>
internal sealed class Relief(ImageNode heights, Track depth)
    : ImageNode(heights.Shape with { Channels = 3 }, [heights], depth.IsAnimated)
{
    public static readonly TrackParameter Depth =
        new("depth", -1e7, 1e7, "How far white stands above black. As a percentage, it looks the same at any size.")
        {
            Default = Track.Percent(5),
            IsLength = true,
        };

    public override int? Border => 1;

    public override double Cost => 3;

    /// <summary>The normals of a step's input, whose clear pixels lie on the ground.</summary>
    public static Relief Of(StepContext step) =>
        new(ChannelLayout.Gray(Alpha.Premultiply(step.Input)), step.Track(Depth));

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        using var source = evaluator.Read(heights, target.Area.Inflate(1));
        var scale = All((float)(depth.At(evaluator.Frame) / 8));
        var width = target.Width;
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var above = source.PaddedRow(0, y - 1);
            var level = source.PaddedRow(0, y);
            var below = source.PaddedRow(0, y + 1);
            var rights = target.PaddedRow(0, y);
            var ups = target.PaddedRow(1, y);
            var outs = target.PaddedRow(2, y);
            for (var x = 0; x < width; x += Count)
            {
                // Sobel's filter, as differences of near values first, which lose no precision.
                var falling = Load<float>(above, x) - Load<float>(below, x + 2);
                var rising = Load<float>(below, x) - Load<float>(above, x + 2);
                var right = Fma(Load<float>(level, x) - Load<float>(level, x + 2), All(2f), rising + falling) * scale;
                var up = Fma(Load<float>(below, x + 1) - Load<float>(above, x + 1), All(2f), rising - falling) * scale;
                var outward = All(1f) / Vector512.Sqrt(Fma(right, right, Fma(up, up, All(1f))));
                Store(rights, x, right * outward);
                Store(ups, x, up * outward);
                Store(outs, x, outward);
            }
        }
    }
}
