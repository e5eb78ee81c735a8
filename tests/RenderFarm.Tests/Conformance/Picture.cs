using System.Runtime.InteropServices;

namespace RenderFarm.Tests.Conformance;

/// <param name="Samples">Channel by channel and row by row.</param>
internal sealed record Picture(int Width, int Height, float[] Samples)
{
    public ReadOnlySpan<byte> Bytes => MemoryMarshal.AsBytes<float>(Samples);

    /// <summary>Whether the mean step across an axis's wrapped edge is clearly larger than every step inside.</summary>
    public bool HasSeam(Wrap axis)
    {
        var steps = new double[axis == Wrap.X ? Width : Height];
        for (var index = 0; index < Samples.Length; index++)
        {
            var (x, y) = (index % Width, index / Width % Height);
            var before = axis == Wrap.X
                ? index + (x == 0 ? Width - 1 : -1)
                : index + (y == 0 ? Height - 1 : -1) * Width;
            steps[axis == Wrap.X ? x : y] += Math.Abs(Samples[index] - Samples[before]);
        }

        return steps[0] > 1.25 * steps.Skip(1).DefaultIfEmpty().Max();
    }
}
