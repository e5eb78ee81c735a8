using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>
/// Averages an image over its rotations about the centre. Towards the corners, rotations that leave the image are left
/// out. Positions and sums are fixed-point, so half and quarter turns are exact.
/// </summary>
/// <param name="read">Gives any region inside the image. Its values are from −2 to 2.</param>
internal sealed class Rotations(ImageShape shape, int order, int channels, Func<Rect, Tile> read)
{
    /// <summary>Past this side, a fixed-point position would not fit an int.</summary>
    public const int LargestSide = 1 << 21;

    private const int BlockSide = 128;
    private const int FractionBits = 8;
    private const int Pixel = 1 << FractionBits;
    private const float One = 1 << 22;

    /// <summary>
    /// Interpolating a rotation blurs it a little. In the corners only exact turns are left, which would grow harsher
    /// than the rest, so the image itself is sampled twice, this far to either side.
    /// </summary>
    private double Softening => 4 % order == 0 ? 0 : order % 4 == 0 ? 0.5 : order % 2 == 0 ? 1 / 3.0 : 1 / 6.0;

    /// <summary>A region inside the image, of the first so many channels.</summary>
    public Tile Average(Rect region)
    {
        var target = Tile.Rent(region, channels);
        var blocks = new TileGrid(region, BlockSide, BlockSide);
        using var sums = Blob.Rent<int>((channels + 1) * BlockSide * BlockSide);
        for (var index = 0L; index < blocks.Count; index++)
        {
            sums.Bytes.Clear();
            AddTurn(blocks[index], 0, Softening, 1, sums.As<int>());
            AddTurn(blocks[index], 0, -Softening, 1, sums.As<int>());
            for (var turn = 1; turn < order; turn++)
            {
                AddTurn(blocks[index], (double)turn / order, 0, 2, sums.As<int>());
            }

            Divide(sums.As<int>(), blocks[index], target);
        }

        return target;
    }

    private static int Fixed(double position) => (int)Math.Round(position * Pixel);

    [MethodImpl(Inline)]
    private static Ints IsInside(Ints position, int size) =>
        Vector512.LessThanOrEqual((position + All(Pixel / 2)).AsUInt32(), All((uint)size * Pixel)).AsInt32();

    /// <summary>The pixels along one axis that a block's positions lie between.</summary>
    private static (int First, int End) Covered(ReadOnlySpan<int> byColumn, ReadOnlySpan<int> byRow, int size)
    {
        var least = Math.Min(byColumn[0], byColumn[^1]) + Math.Min(byRow[0], byRow[^1]);
        var greatest = Math.Max(byColumn[0], byColumn[^1]) + Math.Max(byRow[0], byRow[^1]);
        return (Math.Clamp(least >> FractionBits, 0, size - 1), Math.Clamp((greatest >> FractionBits) + 1, 0, size - 1) + 1);
    }

    /// <summary>A rotated position is a part that follows from the column plus a part that follows from the row.</summary>
    private void AddTurn(Rect block, double turns, double shift, int weight, Span<int> sums)
    {
        var (cos, sin) = (ScalarMath.CosTurns(turns), ScalarMath.SinTurns(turns));
        var (centreX, centreY) = ((shape.Width - 1) / 2.0, (shape.Height - 1) / 2.0);
        Span<int> xByColumn = stackalloc int[BlockSide], yByColumn = stackalloc int[BlockSide];
        Span<int> xByRow = stackalloc int[block.Height], yByRow = stackalloc int[block.Height];
        for (var column = 0; column < BlockSide; column++)
        {
            var x = block.X + Math.Min(column, block.Width - 1) - centreX;
            (xByColumn[column], yByColumn[column]) = (Fixed(centreX + cos * x), Fixed(centreY + sin * x));
        }

        for (var row = 0; row < block.Height; row++)
        {
            var y = block.Y + row - centreY;
            (xByRow[row], yByRow[row]) = (Fixed(shift - sin * y), Fixed(shift + cos * y));
        }

        var (left, right) = Covered(xByColumn, xByRow, shape.Width);
        var (top, bottom) = Covered(yByColumn, yByRow, shape.Height);
        using var source = read(Rect.FromEdges(left, top, right, bottom));
        for (var row = 0; row < block.Height; row++)
        {
            var rowSums = sums[(row * BlockSide)..];
            AddRow(source, xByColumn[..RoundUp(block.Width)], yByColumn, xByRow[row], yByRow[row], weight, rowSums);
        }
    }

    /// <summary>The sums hold a block of weights, and then a block for each channel.</summary>
    [MethodImpl(Kernel)]
    private void AddRow(
        Tile source, ReadOnlySpan<int> xByColumn, ReadOnlySpan<int> yByColumn, int rowX, int rowY, int weight, Span<int> sums)
    {
        var area = source.Area;
        for (var column = 0; column < xByColumn.Length; column += Count)
        {
            var (x, y) = (Load(xByColumn, column) + All(rowX), Load(yByColumn, column) + All(rowY));
            var weights = All(weight) & IsInside(x, shape.Width) & IsInside(y, shape.Height);
            if (weights == Ints.Zero)
            {
                continue;
            }

            x = Vector512.Clamp(x - All(area.X * Pixel), Ints.Zero, All((area.Width - 1) * Pixel));
            y = Vector512.Clamp(y - All(area.Y * Pixel), Ints.Zero, All((area.Height - 1) * Pixel));
            var (across, down) = (x & All(Pixel - 1), y & All(Pixel - 1));
            var first = (y >> FractionBits) * All(source.Stride) + (x >> FractionBits);
            var (toRight, toBelow) = (Vector512.Min(across, All(1)), Vector512.Min(down, All(1)) * All(source.Stride));
            var (tx, ty) = (ToFloats(across) * All(1f / Pixel), ToFloats(down) * All(1f / Pixel));
            Store(sums, column, Load<int>(sums, column) + weights);
            for (var channel = 0; channel < channels; channel++)
            {
                var plane = source.Plane(channel);
                var value = Gather(plane, first);
                if ((across | down) != Ints.Zero)
                {
                    var below =
                        VectorMath.Mix(Gather(plane, first + toBelow), Gather(plane, first + toBelow + toRight), tx);
                    value = VectorMath.Mix(VectorMath.Mix(value, Gather(plane, first + toRight), tx), below, ty);
                }

                var at = (channel + 1) * BlockSide * BlockSide + column;
                Store(sums, at, Load<int>(sums, at) + Truncate(Vector512.Round(value * All(One))) * weights);
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Divide(ReadOnlySpan<int> sums, Rect block, Tile target)
    {
        for (var channel = 0; channel < channels; channel++)
        {
            for (var row = 0; row < block.Height; row++)
            {
                var means = target.PaddedRow(channel, block.Y + row)[(block.X - target.Area.X)..];
                for (int x = 0, at = row * BlockSide; x < block.Width; x += Count, at += Count)
                {
                    var sum = ToFloats(Load(sums, (channel + 1) * BlockSide * BlockSide + at));
                    Store(means, x, sum / (ToFloats(Load(sums, at)) * All(One)));
                }
            }
        }
    }
}
