using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Ink;

/// <summary>The slope of a gray image for each pixel: to the right, downward, and its size.</summary>
internal sealed class Sobel(ImageNode gray) : ImageNode(gray.Shape with { Channels = 3 }, [gray])
{
    public const int Size = 2;

    public override int? Border => 1;

    public override double Cost => 3;

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        using var source = evaluator.Read(gray, target.Area.Inflate(1));
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            ReadOnlySpan<float> above = source.PaddedRow(0, y - 1);
            ReadOnlySpan<float> level = source.PaddedRow(0, y);
            ReadOnlySpan<float> below = source.PaddedRow(0, y + 1);
            var rightward = target.PaddedRow(0, y);
            var downward = target.PaddedRow(1, y);
            var sizes = target.PaddedRow(Size, y);
            for (var x = 0; x < target.Width; x += Count)
            {
                var falling = Load(below, x + 2) - Load(above, x);
                var rising = Load(above, x + 2) - Load(below, x);
                var right = Fma(Load(level, x + 2) - Load(level, x), All(2f), falling + rising) * All(0.125f);
                var down = Fma(Load(below, x + 1) - Load(above, x + 1), All(2f), falling - rising) * All(0.125f);
                Store(rightward, x, right);
                Store(downward, x, down);
                Store(sizes, x, Vector512.Sqrt(Fma(right, right, down * down)));
            }
        }
    }
}
