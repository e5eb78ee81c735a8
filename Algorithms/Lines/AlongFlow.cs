using RenderFarm.Algorithms.Filters;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Lines;

/// <summary>A Gaussian mean of values from −1 to 1, along the curve that the flow leads through each pixel.</summary>
internal sealed class AlongFlow(ImageNode values, ImageNode flow, Track sigma)
    : ImageNode(values.Shape, [values, flow], sigma.IsAnimated)
{
    /// <summary>The largest sigma, in cells.</summary>
    public const double Longest = 32;

    private const double Sigmas = 2.3;

    public override int? Border => Gaussian.RadiusFor(sigma.Greatest, Sigmas) + 1;

    public override double Cost => 20 * Border.GetValueOrDefault();

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        var weights = new Gaussian(sigma.At(evaluator.Frame), Sigmas).Weights;
        var border = weights.Length;
        using var source = evaluator.Read(values, target.Area.Inflate(border));
        using var tangents = evaluator.Read(flow, source.Area);
        using var pairedValues = PairedSamples.Neighbours(source);
        using var pairedTangents = PairedSamples.Channels(tangents);
        ReadOnlySpan<float> pairs = pairedValues.Plane(0);
        ReadOnlySpan<float> headings = pairedTangents.Plane(0);
        var (stride, width) = (pairedValues.Stride, target.Width);
        Span<Walker> walkers = stackalloc Walker[2];
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            ReadOnlySpan<float> centres = source.PaddedRow(0, y)[border..];
            ReadOnlySpan<float> xs = tangents.PaddedRow(0, y)[border..];
            ReadOnlySpan<float> ys = tangents.PaddedRow(1, y)[border..];
            var row = target.PaddedRow(0, y);
            for (var x = 0; x < width; x += Count)
            {
                var places = PairedSamples.Places((y - source.Area.Y) * stride + border, x, width);
                var (stepX, stepY) = (Load(xs, x) & First(width - x), Load(ys, x) & First(width - x));
                walkers[0] = new Walker(stepX, stepY);
                walkers[1] = new Walker(-stepX, -stepY);
                var sum = Load(centres, x) * All(weights[0]);
                for (var tap = 1; tap < weights.Length; tap++)
                {
                    var both = All(-0f);
                    foreach (ref var walker in walkers)
                    {
                        if (tap > 1)
                        {
                            walker.Step(headings, stride, places);
                        }

                        both += PairedSamples.Bilinear(pairs, stride, places, walker.X, walker.Y);
                    }

                    sum = Fma(both, All(weights[tap]), sum);
                }

                Store(row, x, sum);
            }
        }
    }

    /// <summary>Sixteen offsets that move along the flow. They start one step out.</summary>
    private struct Walker(Floats stepX, Floats stepY)
    {
        private Floats _stepX = stepX;
        private Floats _stepY = stepY;

        public Floats X { get; private set; } = stepX;

        public Floats Y { get; private set; } = stepY;

        [MethodImpl(Inline)]
        public void Step(ReadOnlySpan<float> headings, int stride, Ints places)
        {
            // A tangent has no front or back, so take the way that does not turn round.
            var (x, y) = PairedSamples.Nearest(headings, stride, places, X, Y);
            var sign = Vector512.LessThan(Fma(x, _stepX, y * _stepY), Floats.Zero) & All(-0f);
            _stepX = x ^ sign;
            _stepY = y ^ sign;
            X += _stepX;
            Y += _stepY;
        }
    }
}
