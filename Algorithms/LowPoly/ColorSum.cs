using System.Numerics;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// The samples of some of a triangle's pixels, added in fixed point so that order cannot matter. With no pixels it
/// holds the one under the centroid, which stands in for a triangle too thin to hold any pixel's centre.
/// </summary>
internal struct ColorSum
{
    public const int One = 1 << 20;

    /// <summary>The largest sample that fits. Larger ones count as this.</summary>
    public const float Largest = 2047;

    public long Triangle;
    public long Pixels;
    public Sums Channels;

    /// <summary>Adds sums into a table by triangle. An entry that none reaches keeps −1 pixels.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void AddUp(ReadOnlySpan<ColorSum> sums, Span<ColorSum> totals)
    {
        foreach (ref readonly var sum in sums)
        {
            ref var total = ref totals[(int)sum.Triangle];
            if (total.Pixels <= 0)
            {
                total = sum;
            }
            else if (sum.Pixels > 0)
            {
                total.Pixels += sum.Pixels;
                for (var channel = 0; channel < Sums.Length; channel++)
                {
                    total.Channels[channel] += sum.Channels[channel];
                }
            }
        }
    }

    /// <summary>A table for <see cref="AddUp"/>.</summary>
    public static Blob Table(long triangles)
    {
        var table = Blob.Rent<ColorSum>(triangles);
        table.As<ColorSum>().Fill(new ColorSum { Pixels = -1 });
        return table;
    }

    /// <summary>As red, green, blue and alpha, from an image of that shape.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly Vector4 Mean(ImageShape shape)
    {
        var whole = (double)One * Math.Max(Pixels, 1);
        var step = shape.ColorChannels / 3;
        return new Vector4(
            (float)(Channels[0] / whole),
            (float)(Channels[step] / whole),
            (float)(Channels[2 * step] / whole),
            shape.HasAlpha ? (float)(Channels[shape.ColorChannels] / whole) : 1);
    }

    [InlineArray(Length)]
    public struct Sums
    {
        public const int Length = 4;

        private long _first;
    }
}
