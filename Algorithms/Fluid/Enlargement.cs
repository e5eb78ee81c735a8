using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>Reads a packed field of the grid at an image's pixels. Its ghosts carry the walls and the wrap.</summary>
/// <param name="smooths">Whether to use a spline, where corners between cells would show.</param>
internal sealed class Enlargement(FluidGrid grid, ImageShape image, bool smooths)
{
    /// <summary>Fills one channel of a rented tile from the same channel of the field, times a scale.</summary>
    [MethodImpl(Kernel)]
    public void Fill(Blob field, int channel, float scale, Tile target)
    {
        var plane = field.As<float>()[(channel * grid.PlaneSize)..];
        var (area, stride) = (target.Area, grid.Stride);
        var first = Locate(area.X, grid.Width, image.Width).Cell;
        var cells = Locate(area.Right - 1, grid.Width, image.Width).Cell - first + 4;
        using var columnBlob = Blob.Rent<int>(RoundUp(area.Width));
        using var weightBlob = Blob.Rent<Cubic>(RoundUp(area.Width) / Count);
        using var rowBlob = Blob.Rent<float>(RoundUp(cells) + 2 * Count);
        var columns = columnBlob.As<int>();
        var weights = weightBlob.As<Cubic>();
        var row = rowBlob.As<float>();
        Span<float> fractions = stackalloc float[Count];
        for (var x = 0; x < columns.Length; x++)
        {
            var (cell, fraction) = Locate(Math.Min(area.X + x, area.Right - 1), grid.Width, image.Width);
            columns[x] = cell - first;
            fractions[x % Count] = fraction;
            if (x % Count == Count - 1)
            {
                weights[x / Count] = Weigh(Load<float>(fractions, 0));
            }
        }

        var isNear = 4L * grid.Width <= 7L * image.Width;
        Unsafe.SkipInit(out Fours taps);
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var (top, fraction) = Locate(y, grid.Height, image.Height);
            var down = Weigh(All(fraction));
            for (int x = 0, at = grid.Start(top) + first; x < cells; x += Count, at += Count)
            {
                var (a, b) = (Load<float>(plane, at), Load<float>(plane, at + stride));
                var (c, d) = (Load<float>(plane, at + 2 * stride), Load<float>(plane, at + 3 * stride));
                Store(row, x, down.Sum(a, b, c, d) * All(scale));
            }

            var to = target.PaddedRow(channel, y);
            for (var x = 0; x < area.Width; x += Count)
            {
                var offsets = Load<int>(columns, x);
                if (Vector512.IsHardwareAccelerated && isNear)
                {
                    var start = columns[x];
                    offsets -= All(start);
                    Store(to, x, weights[x / Count].Sum(
                        PickFromTwo(row, start, offsets),
                        PickFromTwo(row, start, offsets + All(1)),
                        PickFromTwo(row, start, offsets + All(2)),
                        PickFromTwo(row, start, offsets + All(3))));
                }
                else
                {
                    taps.Read(row, offsets);
                    Store(to, x, weights[x / Count].Sum(taps.A, taps.B, taps.C, taps.D));
                }
            }
        }
    }

    /// <summary>The first of the four cells around a pixel's centre, and how far it lies past the second.</summary>
    [MethodImpl(Inline)]
    private static (int Cell, float Fraction) Locate(int pixel, int cells, int pixels)
    {
        var position = (pixel + 0.5) * cells / pixels - 0.5;
        var whole = Math.Floor(position);
        return ((int)whole - Advection.Before, (float)(position - whole));
    }

    [MethodImpl(Inline)]
    private Cubic Weigh(Floats fraction) => smooths ? Cubic.Spline(fraction) : Cubic.CatmullRom(fraction);
}
