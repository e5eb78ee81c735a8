using RenderFarm.Algorithms.Filters;
using RenderFarm.Algorithms.Ink;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>
/// The number of the filter angle that best follows the image's edges, over 255. It comes from the structure tensor at
/// two scales, so that a smooth area takes the direction of the edges around it.
/// </summary>
internal sealed class Directions : ImageNode
{
    private const double NearRadii = 1.5;
    private const double FarRadii = 8;
    private const float FarWeight = 0.5f;

    /// <summary>The first angle's head start, the square of a slope too faint to see. It decides flat areas.</summary>
    private const float HeadStart = 2.5e-7f;

    private readonly ImageNode _near;
    private readonly ImageNode _far;
    private readonly HalftoneSettings _settings;

    private Directions(ImageNode near, ImageNode far, HalftoneSettings settings)
        : base(near.Shape with { Channels = 1 }, [near, far], settings.Angle.IsAnimated) =>
        (_near, _far, _settings) = (near, far, settings);

    public static Directions Of(ImageNode gray, HalftoneSettings settings)
    {
        var radius = settings.Radius.Greatest;
        var slopes = new DoubledSlopes(new Sobel(BlurNode.Of(gray, radius / 2)));
        return new Directions(BlurNode.Of(slopes, NearRadii * radius), BlurNode.Of(slopes, FarRadii * radius), settings);
    }

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        var doubled = Array.ConvertAll(
            _settings.TurnsAt(evaluator.Frame),
            turns => ((float)ScalarMath.CosTurns(2 * turns), (float)ScalarMath.SinTurns(2 * turns)));
        using var near = evaluator.Read(_near, target.Area);
        using var far = evaluator.Read(_far, target.Area);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            for (var x = 0; x < target.Width; x += Count)
            {
                var first = Fma(
                    Load<float>(far.PaddedRow(0, y), x), All(FarWeight), Load<float>(near.PaddedRow(0, y), x));
                var second = Fma(
                    Load<float>(far.PaddedRow(1, y), x), All(FarWeight), Load<float>(near.PaddedRow(1, y), x));
                var (best, chosen) = (All(float.NegativeInfinity), Floats.Zero);
                for (var index = 0; index < doubled.Length; index++)
                {
                    // An edge lies across its slope, which doubling makes the opposite direction; and y points down.
                    var (cos, sin) = doubled[index];
                    var fit = second * All(sin) - first * All(cos) + All(index == 0 ? HeadStart : 0);
                    chosen = Select(Vector512.GreaterThan(fit, best), All(index / 255f), chosen);
                    best = Max(fit, best);
                }

                Store(target.PaddedRow(0, y), x, chosen);
            }
        }
    }

    /// <summary>Slopes with their angles doubled, so that the two sides of a line add up when blurred.</summary>
    private sealed class DoubledSlopes(Sobel slopes) : ImageNode(slopes.Shape with { Channels = 2 }, [slopes])
    {
        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(slopes, target.Area);
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                for (var x = 0; x < target.Width; x += Count)
                {
                    var (right, down) = (Load<float>(source.PaddedRow(0, y), x), Load<float>(source.PaddedRow(1, y), x));
                    Store(target.PaddedRow(0, y), x, right * right - down * down);
                    Store(target.PaddedRow(1, y), x, (right + right) * down);
                }
            }
        }
    }
}
