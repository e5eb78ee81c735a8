using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Semi-Lagrangian advection: each sample takes the value from where its fluid was a step ago. That is read by a
/// Catmull-Rom cubic held between its middle samples, which keeps filaments sharp and can never overshoot.
/// </summary>
internal static class Advection
{
    /// <summary>How far the cubic reads before and after the sample at or before a position.</summary>
    public const int Before = 1;

    public const int After = 2;

    /// <summary>Fainter values become 0 before they become subnormal, which is slow.</summary>
    private const float Faintest = 1e-20f;

    private const int MostRowsScanned = 12;

    /// <summary>
    /// Sets target(p) = gain · source(p + travel(p)) over an area. The source must cover what that reads.
    /// </summary>
    [MethodImpl(Kernel)]
    public static void Carry(Tile source, Tile travel, Tile target, Rect area, ReadOnlySpan<float> gains)
    {
        var (stride, channels) = (source.Stride, source.Channels);
        var from = source.Planes(out var fromPlane);
        var to = target.Planes(out var toPlane);
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var acrosses = travel.PaddedRow(0, y)[(area.X - travel.Area.X)..];
            var downs = travel.PaddedRow(1, y)[(area.X - travel.Area.X)..];
            var result = (y - target.Area.Y) * target.Stride + area.X - target.Area.X;
            for (var x = 0; x < area.Width; x += Count)
            {
                var (dx, dy) = (Load<float>(acrosses, x), Load<float>(downs, x));
                var (wholeX, wholeY) = (Vector512.Floor(dx), Vector512.Floor(dy));
                var left = Truncate(wholeX) + Indices + All(area.X + x - source.Area.X - Before);
                var top = Truncate(wholeY) + All(y - source.Area.Y - Before);
                if (x + Count > area.Width)
                {
                    var used = First(area.Width - x).AsInt32();
                    left = Select(used, left, All(left.ToScalar()));
                    top = Select(used, top, All(top.ToScalar()));
                }

                var (right, below) = (dx - wholeX, dy - wholeY);
                if (Vector512.IsHardwareAccelerated)
                {
                    var (leftmost, highest, lowest) = (Least(left), Least(top), Greatest(top));
                    var offsets = left - All(leftmost);
                    if (lowest - highest < MostRowsScanned && Vector512.LessThanAll(offsets, All(2 * Count - Before - After)))
                    {
                        // Neighbours come from nearly the same place, so a few rows, shuffled, replace all gathers.
                        var across = Cubic.CatmullRom(right);
                        var down = Cubic.CatmullRom(below);
                        for (var channel = 0; channel < channels; channel++)
                        {
                            var plane = from[(channel * fromPlane)..];
                            var at = highest * stride + leftmost;
                            var a = across.Held(plane, at, offsets);
                            var b = across.Held(plane, at + stride, offsets);
                            var c = across.Held(plane, at + 2 * stride, offsets);
                            var value = Floats.Zero;
                            for (var row = highest; row <= lowest; row++, at += stride)
                            {
                                var d = across.Held(plane, at + 3 * stride, offsets);
                                value = Select(Vector512.Equals(top, All(row)).AsSingle(), down.Held(a, b, c, d), value);
                                a = b;
                                b = c;
                                c = d;
                            }

                            Store(to, channel * toPlane + result + x, Scale(value, gains[channel]));
                        }

                        continue;
                    }
                }

                var corners = top * All(stride) + left;
                for (var channel = 0; channel < channels; channel++)
                {
                    var value = Sample(from[(channel * fromPlane)..], stride, corners, right, below);
                    Store(to, channel * toPlane + result + x, Scale(value, gains[channel]));
                }
            }
        }
    }

    /// <summary>Reads anywhere, given the index of each 4×4 patch's first sample and the fractions of a cell.</summary>
    [MethodImpl(Kernel)]
    public static Floats Sample(ReadOnlySpan<float> plane, int stride, Ints corners, Floats right, Floats below)
    {
        var across = Cubic.CatmullRom(right);
        Span<Floats> rows = stackalloc Floats[4];
        Unsafe.SkipInit(out Fours taps);
        for (var row = 0; row < rows.Length; row++)
        {
            taps.Read(plane[(row * stride)..], corners);
            rows[row] = across.Held(taps.A, taps.B, taps.C, taps.D);
        }

        return Cubic.CatmullRom(below).Held(rows[0], rows[1], rows[2], rows[3]);
    }

    [MethodImpl(Inline)]
    public static Floats Scale(Floats value, float gain)
    {
        value *= All(gain);
        return Vector512.AndNot(value, Vector512.LessThan(Vector512.Abs(value), All(Faintest)));
    }
}
