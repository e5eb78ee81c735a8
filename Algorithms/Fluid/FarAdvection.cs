using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Gives what <see cref="Advection.Carry"/> does, for blocks whose pixels come from all over the image, as after a very
/// long step. It reads each piece of the image at most once, and fills the pixels that come from there.
/// </summary>
/// <param name="margin">How far behind a wall the field stops changing, under all of a cubic's taps.</param>
internal sealed class FarAdvection(ImageShape image, int margin, int pieceSide = 1024)
{
    private readonly Rect _reachable = image.Bounds.Inflate(image.WrapsX ? 0 : margin, image.WrapsY ? 0 : margin);

    /// <param name="travels">One for each block, of at most a lap.</param>
    public void Carry(Func<Rect, Tile> read, List<Tile> travels, Tile target, float[] gains)
    {
        var pieces = new TileGrid(_reachable, pieceSide + 2 * margin, pieceSide + 2 * margin);
        for (var index = 0L; index < pieces.Count && travels.Count > 0; index++)
        {
            var piece = pieces[index];
            var source = new Lazy<Tile>(() => read(piece.Inflate(Advection.After)));
            travels.ForEach(travel => CarryFrom(piece, source, travel, target, gains));
            if (source.IsValueCreated)
            {
                source.Value.Dispose();
            }
        }
    }

    /// <summary>The pixel within reach that shows the same, counted from a piece's start.</summary>
    [MethodImpl(Inline)]
    private Ints Fold(Ints pixels, int size, bool wraps, int start) =>
        (wraps ? WrapOnce(pixels, size) : Vector512.Clamp(pixels, All(-margin), All(size - 1 + margin))) - All(start);

    [MethodImpl(Kernel)]
    private void CarryFrom(Rect piece, Lazy<Tile> source, Tile travel, Tile target, float[] gains)
    {
        const int Inset = Advection.After - Advection.Before;
        var area = travel.Area;
        for (var y = area.Y; y < area.Bottom; y++)
        {
            for (var x = 0; x < area.Width; x += Count)
            {
                var (dx, dy) = (Load<float>(travel.PaddedRow(0, y), x), Load<float>(travel.PaddedRow(1, y), x));
                var (wholeX, wholeY) = (Vector512.Floor(dx), Vector512.Floor(dy));
                var left = Fold(Truncate(wholeX) + Indices + All(area.X + x), image.Width, image.WrapsX, piece.X);
                var top = Fold(Truncate(wholeY) + All(y), image.Height, image.WrapsY, piece.Y);
                var isHere = Vector512.LessThan(left.AsUInt32(), All((uint)piece.Width)).AsInt32()
                    & Vector512.LessThan(top.AsUInt32(), All((uint)piece.Height)).AsInt32()
                    & First(area.Width - x).AsInt32();
                for (var channel = 0; channel < target.Channels && isHere != Ints.Zero; channel++)
                {
                    var pixels = source.Value;
                    var corners = ((top + All(Inset)) * All(pixels.Stride) + left + All(Inset)) & isHere;
                    var value = Advection.Sample(pixels.Plane(channel), pixels.Stride, corners, dx - wholeX, dy - wholeY);
                    var row = target.PaddedRow(channel, y)[(area.X - target.Area.X)..];
                    Store(row, x, Select(isHere.AsSingle(), Advection.Scale(value, gains[channel]), Load<float>(row, x)));
                }
            }
        }
    }
}
