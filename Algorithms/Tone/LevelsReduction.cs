using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Tone;

/// <summary>The extremes and the sum of one channel.</summary>
/// <param name="Sum">In fixed point, so that the order of adding cannot matter.</param>
internal readonly record struct ChannelLevels(Int128 Sum, long Count, float Least, float Greatest)
{
    public const int One = 1 << 20;

    public static ChannelLevels None => new(0, 0, float.PositiveInfinity, float.NegativeInfinity);

    public double Mean => (double)Sum / One / Count;

    public ChannelLevels With(ChannelLevels other) => new(
        Sum + other.Sum, Count + other.Count, Math.Min(Least, other.Least), Math.Max(Greatest, other.Greatest));
}

/// <summary>Measures the least, greatest and mean value of each colour channel, leaving out clear pixels.</summary>
internal sealed class LevelsReduction(ImageNode image, int? heldAt) : Reduction<ChannelLevels[]>(image, heldAt)
{
    /// <summary>The largest value that fits the fixed-point sum. Larger ones count as this towards the mean.</summary>
    private const float Largest = 2047;

    protected override ChannelLevels[] Empty()
    {
        var total = new ChannelLevels[Image.Shape.ColorChannels];
        for (var channel = 0; channel < total.Length; channel++)
        {
            total[channel] = ChannelLevels.None;
        }

        return total;
    }

    protected override void Add(ChannelLevels[] total, Tile block, Evaluator evaluator)
    {
        for (var channel = 0; channel < total.Length; channel++)
        {
            total[channel] = total[channel].With(Measure(block, channel));
        }
    }

    protected override void Add(ChannelLevels[] total, ChannelLevels[] partial)
    {
        for (var channel = 0; channel < total.Length; channel++)
        {
            total[channel] = total[channel].With(partial[channel]);
        }
    }

    protected override Blob Pack(ChannelLevels[] total) => Blob.Copy<ChannelLevels>(total);

    protected override ChannelLevels[] Unpack(Blob blob) => blob.As<ChannelLevels>().ToArray();

    [MethodImpl(Kernel)]
    private ChannelLevels Measure(Tile block, int channel)
    {
        var (least, greatest) = (All(float.PositiveInfinity), All(float.NegativeInfinity));
        var plane = block.Plane(channel);
        var width = block.Width;
        var alphas = Image.Shape.HasAlpha ? block.Plane(Image.Shape.ColorChannels) : [];
        var (sum, clear) = (0L, 0L);
        for (var row = 0; row < block.Height; row++)
        {
            // Halves of 16 bits cannot overflow within a block's row.
            var (high, low) = (Ints.Zero, Ints.Zero);
            for (var x = 0; x < width; x += Count)
            {
                var value = Load<float>(plane, row * block.Stride + x);
                if (x + Count > width)
                {
                    // NaN is passed over by the extremes, and masked out of the sum.
                    value |= ~First(width - x);
                }

                if (!alphas.IsEmpty)
                {
                    var isClear = Vector512.LessThanOrEqual(Load<float>(alphas, row * block.Stride + x), Floats.Zero);
                    clear += (long)ulong.PopCount((isClear & First(width - x)).ExtractMostSignificantBits());
                    value |= isClear;
                }

                least = Min(value, least);
                greatest = Max(value, greatest);
                var counted = Clamp(value & Vector512.Equals(value, value), -Largest, Largest);
                var fixedPoint = Truncate(Vector512.Round(counted * All((float)ChannelLevels.One)));
                high += fixedPoint >> 16;
                low += fixedPoint & All(0xFFFF);
            }

            sum += ((long)Vector512.Sum(high) << 16) + (uint)Vector512.Sum(low);
        }

        return new ChannelLevels(sum, block.Area.Pixels - clear, Lanes.Least(least), Lanes.Greatest(greatest));
    }
}
