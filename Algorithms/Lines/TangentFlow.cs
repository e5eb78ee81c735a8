using RenderFarm.Algorithms.Ink;
using RenderFarm.Algorithms.Tone;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Lines;

/// <summary>
/// The edge tangent flow of Kang, Lee and Chui. Its channels are a unit tangent's x and y, which are zero where the
/// image is flat, and the edge's strength, as exp(2 · slope / steepest slope).
/// </summary>
internal static class TangentFlow
{
    /// <summary>The widest radius, in cells.</summary>
    public const double Widest = 32;

    private const int Strength = 2;

    /// <summary>Under one step of a 16-bit image, and over the rounding errors of a flat one.</summary>
    private const float Faintest = 1e-6f;

    public static TrackParameter Radius { get; } =
        new("flowRadius", 1, 1e5, "How far tangents are smoothed. By default 5, and more on a large image.")
        {
            IsLength = true,
        };

    public static IntegerParameter Iterations { get; } =
        new("flowIterations", 0, 16, "How many times tangents are smoothed.") { Default = 2 };

    /// <summary>
    /// What default lengths are multiplied by, so that a photograph gives the same drawing at any large size.
    /// </summary>
    public static double ScaleOf(StepContext step) => Math.Max(1, step.LongerSide / 1024.0);

    public static ImageNode Of(ImageNode gray, Track radius, int iterations)
    {
        var slopes = new Sobel(gray);
        ImageNode flow = new FirstTangents(slopes, new LevelsReduction(slopes, heldAt: null));
        for (var pass = 0; pass < iterations; pass++)
        {
            flow = new Smoothed(flow, radius);
        }

        return flow;
    }

    [MethodImpl(Inline)]
    private static void StoreUnit(Span<float> xs, Span<float> ys, int at, Floats x, Floats y)
    {
        var length = Vector512.Sqrt(Fma(x, x, y * y));
        var exists = Vector512.GreaterThan(length, All(Faintest));
        Store(xs, at, (x / length) & exists);
        Store(ys, at, (y / length) & exists);
    }

    private sealed class FirstTangents(Sobel slopes, LevelsReduction levels) : ImageNode(slopes.Shape, [slopes, levels])
    {
        public override double Cost => 3;

        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            var scale = All(2 / Math.Max(levels.Result(evaluator)[Sobel.Size].Greatest, Faintest));
            using var source = evaluator.Read(slopes, target.Area);
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                ReadOnlySpan<float> rightward = source.PaddedRow(0, y);
                ReadOnlySpan<float> downward = source.PaddedRow(1, y);
                ReadOnlySpan<float> sizes = source.PaddedRow(Sobel.Size, y);
                var xs = target.PaddedRow(0, y);
                var ys = target.PaddedRow(1, y);
                var strengths = target.PaddedRow(Strength, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    StoreUnit(xs, ys, x, -Load(downward, x), Load(rightward, x));
                    Store(strengths, x, VectorMath.Exp(Load(sizes, x) * scale));
                }
            }
        }
    }

    /// <summary>
    /// Sums the tangents within the radius, each times its agreement with the centre's and (1 + tanh(its slope − the
    /// centre's)) / 2. In strengths, that weight is just its own over the sum of both.
    /// </summary>
    private sealed class Smoothed(ImageNode flow, Track radius) : ImageNode(flow.Shape, [flow], radius.IsAnimated)
    {
        public override int? Border => ReachOf(radius.Greatest);

        public override double Cost => 2 + radius.Greatest * radius.Greatest;

        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            var within = radius.At(evaluator.Frame);
            var reach = ReachOf(within);
            using var source = evaluator.Read(flow, target.Area.Inflate(reach));
            var disc = Disc(within, source.Stride);
            ReadOnlySpan<float> xs = source.Plane(0);
            ReadOnlySpan<float> ys = source.Plane(1);
            ReadOnlySpan<float> strengths = source.Plane(Strength);
            source.CopyChannel(Strength, target, Strength);
            for (var y = 0; y < target.Height; y++)
            {
                var nextXs = target.PaddedRow(0, target.Area.Y + y);
                var nextYs = target.PaddedRow(1, target.Area.Y + y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    var at = (y + reach) * source.Stride + x + reach;
                    var (ownX, ownY, own) = (Load(xs, at), Load(ys, at), Load(strengths, at));
                    var flat = Vector512.Equals(Fma(ownX, ownX, ownY * ownY), Floats.Zero);
                    if (flat.ExtractMostSignificantBits() != 0)
                    {
                        var (mainX, mainY) = MainDirection(xs, ys, at, disc);
                        (ownX, ownY) = (Select(flat, mainX, ownX), Select(flat, mainY, ownY));
                    }

                    var (sumX, sumY) = (Floats.Zero, Floats.Zero);
                    foreach (var offset in disc)
                    {
                        var (otherX, otherY) = (Load(xs, at + offset), Load(ys, at + offset));
                        var other = Load(strengths, at + offset);
                        var weight = Fma(ownX, otherX, ownY * otherY) * (other / (other + own));
                        sumX = Fma(otherX, weight, sumX);
                        sumY = Fma(otherY, weight, sumY);
                    }

                    StoreUnit(nextXs, nextYs, x, sumX, sumY);
                }
            }
        }

        private static int ReachOf(double within) => Math.Max(0, (int)Math.Ceiling(within - 1e-9) - 1);

        private static int[] Disc(double within, int stride)
        {
            var reach = ReachOf(within);
            var offsets = new List<int>();
            for (var y = -reach; y <= reach; y++)
            {
                for (var x = -reach; x <= reach; x++)
                {
                    if (x * x + y * y < within * within - 1e-9)
                    {
                        offsets.Add(y * stride + x);
                    }
                }
            }

            return [.. offsets];
        }

        /// <summary>
        /// Stands in for a missing tangent, which would agree with no other and leave lines beside flat colour thin and
        /// broken. Angles are doubled for the sum and halved again, so that opposite tangents do not cancel.
        /// </summary>
        [MethodImpl(Inline)]
        private static (Floats X, Floats Y) MainDirection(
            ReadOnlySpan<float> xs, ReadOnlySpan<float> ys, int at, int[] disc)
        {
            var (cos, sin) = (Floats.Zero, Floats.Zero);
            foreach (var offset in disc)
            {
                var (x, y) = (Load(xs, at + offset), Load(ys, at + offset));
                cos = Fma(x - y, x + y, cos);
                sin = Fma(x + x, y, sin);
            }

            var length = Vector512.Sqrt(Fma(cos, cos, sin * sin));
            var isFlatter = Vector512.GreaterThanOrEqual(cos, Floats.Zero);
            return (Select(isFlatter, length + cos, sin), Select(isFlatter, sin, length - cos));
        }
    }
}
