using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Ink;

/// <summary>White where a smooth field is above zero, and black elsewhere.</summary>
/// <param name="antialias">Whether a pixel that the boundary crosses takes the share of it that is white.</param>
internal sealed class Outline(ImageNode source, bool antialias) : ImageNode(source.Shape, [source])
{
    public override int? Border => antialias ? 1 : 0;

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        using var field = evaluator.Read(source, target.Area.Inflate(antialias ? 1 : 0));
        var stride = field.Stride;
        for (var channel = 0; channel < target.Channels; channel++)
        {
            ReadOnlySpan<float> plane = field.Plane(channel);
            for (var y = 0; y < target.Height; y++)
            {
                var row = target.PaddedRow(channel, target.Area.Y + y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    Store(
                        row,
                        x,
                        antialias ? Share(plane, (y + 1) * stride + x + 1, stride) : Of(Load(plane, y * stride + x)));
                }
            }
        }
    }

    /// <summary>1 where the value is above zero, and 0 elsewhere.</summary>
    [MethodImpl(Inline)]
    public static Floats Of(Floats value) => Vector512.GreaterThan(value, Floats.Zero) & All(1f);

    /// <summary>The value over its slope is the distance to the boundary, in pixels.</summary>
    [MethodImpl(Inline)]
    private static Floats Share(ReadOnlySpan<float> plane, int at, int stride)
    {
        var across = Load(plane, at + 1) - Load(plane, at - 1);
        var down = Load(plane, at + stride) - Load(plane, at - stride);
        return Clamp(Fma(Load(plane, at) / Vector512.Sqrt(Fma(across, across, down * down)), All(2f), All(0.5f)), 0, 1);
    }
}
