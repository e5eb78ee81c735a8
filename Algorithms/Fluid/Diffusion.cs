using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>A step of diffusion, as the Gaussian blur that solves it. No step is too long for that.</summary>
internal sealed class Diffusion
{
    /// <summary>The widest deviation of one step, in samples.</summary>
    public const int Widest = 64;

    private readonly float[] _weights;

    public Diffusion(double variance)
    {
        variance = Math.Min(variance, Widest * Widest);

        // A narrow Gaussian falls between the samples, while three weights have exactly its variance.
        var radius = (int)Math.Ceiling(4 * Math.Sqrt(variance));
        double[] bell = variance == 0 ? [1]
            : variance <= 0.5 ? [variance / 2, 1 - variance, variance / 2]
            : [.. Enumerable.Range(-radius, 2 * radius + 1).Select(x => ScalarMath.Exp(-x * x / (2 * variance)))];
        var total = bell.Aggregate((sum, weight) => sum + weight);
        _weights = Array.ConvertAll(bell, weight => (float)(weight / total));
    }

    public int Radius => _weights.Length / 2;

    /// <summary>A region of a field after the step, from a way to read any region before it.</summary>
    public Tile Read(Func<Rect, Tile> read, Rect region)
    {
        if (Radius == 0)
        {
            return read(region);
        }

        using var source = read(region.Inflate(Radius));
        using var half = Tile.Rent(region.Inflate(Radius, 0), 1);
        var result = Tile.Rent(region, source.Channels);
        for (var channel = 0; channel < source.Channels; channel++)
        {
            Convolve(source.Plane(channel), source.Stride, source.Stride, half, 0);
            Convolve(half.Plane(0), half.Stride, 1, result, channel);
        }

        return result;
    }

    [MethodImpl(Kernel)]
    private void Convolve(ReadOnlySpan<float> from, int stride, int apart, Tile target, int channel)
    {
        for (var y = 0; y < target.Height; y++)
        {
            var to = target.PaddedRow(channel, target.Area.Y + y);
            for (var x = 0; x < target.Width; x += Count)
            {
                var (sum, at) = (Floats.Zero, y * stride + x);
                foreach (var weight in _weights)
                {
                    sum += Load(from, at) * All(weight);
                    at += apart;
                }

                Store(to, x, sum);
            }
        }
    }
}
