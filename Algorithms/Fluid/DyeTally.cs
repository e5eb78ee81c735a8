using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// One channel's account of a step, in fixed point. Advection gains or loses a little dye, and the next step puts that
/// right by scaling all of it.
/// </summary>
/// <param name="Expected">What the whole image should have held after advection.</param>
/// <param name="Carried">What it held then, in the pixels counted.</param>
/// <param name="Stored">What it held once the emitters had poured.</param>
internal readonly record struct DyeTally(long Expected, long Carried, long Stored)
{
    private const float One = 1 << 20;

    /// <summary>Brighter dye would overflow a lane, and counts as this.</summary>
    private const float Brightest = 2047;

    /// <summary>What makes the stored dye add up to the amount due.</summary>
    public double Correction => Stored > 0 ? Math.Clamp(1 + (double)(Expected - Carried) / Stored, 0.5, 2) : 1;

    public DyeTally Add(long carried, long stored) => new(Expected, Carried + carried, Stored + stored);

    [MethodImpl(Kernel)]
    public static long Total(Tile dye, int channel, Rect area)
    {
        var total = Vector512<long>.Zero;
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var row = dye.PaddedRow(channel, y)[(area.X - dye.Area.X)..];
            for (var x = 0; x < area.Width; x += Count)
            {
                var amount = Clamp(Load<float>(row, x) & First(area.Width - x), 0, Brightest);
                var whole = Truncate(Vector512.Round(amount * All(One)));
                total += Vector512.WidenLower(whole) + Vector512.WidenUpper(whole);
            }
        }

        return Vector512.Sum(total);
    }

    /// <summary>Turns an image into dye, of which there cannot be less than none. False where it is not finite.</summary>
    [MethodImpl(Kernel)]
    public static bool MakeAmounts(Tile image)
    {
        // Far below the largest float, so that no sum of weights can overflow later.
        const float Most = 1e30f;
        var faults = Floats.Zero;
        for (var channel = 0; channel < image.Channels; channel++)
        {
            for (var y = image.Area.Y; y < image.Area.Bottom; y++)
            {
                var row = image.PaddedRow(channel, y);
                for (var x = 0; x < image.Width; x += Count)
                {
                    var value = Load<float>(row, x);
                    faults |= (value - value) & First(image.Width - x);
                    Store(row, x, Clamp(value, 0, Most));
                }
            }
        }

        return faults == Floats.Zero;
    }
}
