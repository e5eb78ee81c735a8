namespace RenderFarm.Algorithms.Fluid;

/// <summary>Where a field's samples lie along one axis, and so what a free-slip wall makes of those behind it.</summary>
internal enum Mirror
{
    /// <summary>At cell centres: <c>b a | a b</c>.</summary>
    Even,

    /// <summary>At cell centres: <c>−b −a | a b</c>.</summary>
    Odd,

    /// <summary>On the cells' first edges, one of which is the wall: <c>−b −a 0 a b</c>.</summary>
    Edge,
}

/// <summary>
/// The layout of the velocity grid's fields. Each has ghost cells around it, so that stencils need no cases at the
/// edges, and all share one stride, so that one index serves them all.
/// </summary>
internal sealed record FluidGrid(int Width, int Height, Wrap Wrap)
{
    /// <summary>The ghost cells that are filled on each side: enough for a cubic centred on a wall.</summary>
    public const int Ghosts = 3;

    /// <summary>A multiple of 256 would make a tile pad its rows further.</summary>
    public int Stride { get; } = Lanes.RoundUp(Width) + (Lanes.RoundUp(Width) % 256 == 224 ? 3 : 2) * Lanes.Count;

    public ImageShape Shape { get; } = new(Width, Height, 1, Wrap);

    public Rect Cells => Shape.Bounds;

    public int PlaneSize => Stride * (Height + 2 * Ghosts);

    /// <summary>
    /// The grid with so many cells on an image's longer side, and cells as nearly square as they can be.
    /// </summary>
    public static FluidGrid For(ImageShape image, int cells)
    {
        return new FluidGrid(Side(image.Width), Side(image.Height), image.Wrap);

        int Side(int pixels) =>
            Math.Max(Ghosts + 1, (int)((double)cells * pixels / Math.Max(image.Width, image.Height) + 0.5));
    }

    /// <summary>The index of a row's first cell in a plane.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Start(int y) => (y + Ghosts) * Stride + Lanes.Count;

    /// <summary>A field of zeros.</summary>
    public Tile Rent(int channels)
    {
        var field = Tile.Rent(new Rect(-Lanes.Count, -Ghosts, Stride, Height + 2 * Ghosts), channels);
        field.Fill(0);
        return field;
    }

    /// <summary>A field's planes, one after another, ghosts included.</summary>
    public Blob Pack(Tile field)
    {
        var blob = Blob.Rent<float>((long)PlaneSize * field.Channels);
        for (var channel = 0; channel < field.Channels; channel++)
        {
            field.Plane(channel)[..PlaneSize].CopyTo(blob.As<float>()[(channel * PlaneSize)..]);
        }

        return blob;
    }

    /// <summary>Fills the ghosts of a field of vectors at cell centres.</summary>
    public void FillVectorGhosts(Tile field)
    {
        FillGhosts(field.Plane(0), Mirror.Odd, Mirror.Even);
        FillGhosts(field.Plane(1), Mirror.Even, Mirror.Odd);
    }

    [MethodImpl(Lanes.Kernel)]
    public void FillGhosts(Span<float> plane, Mirror across, Mirror down)
    {
        for (var ghost = -Ghosts; ghost <= Ghosts; ghost++)
        {
            var (x, from, sign) = Source(ghost, Width, Shape.WrapsX, across);
            for (var row = Start(0); row < Start(Height); row += Stride)
            {
                plane[row + x] = sign == 0 ? 0 : sign * plane[row + from];
            }
        }

        for (var ghost = -Ghosts; ghost <= Ghosts; ghost++)
        {
            var (y, from, sign) = Source(ghost, Height, Shape.WrapsY, down);
            for (var x = -Lanes.Count; x < Stride - Lanes.Count; x += Lanes.Count)
            {
                var value = sign == 0 ? Floats.Zero : Lanes.Load<float>(plane, Start(from) + x) * Lanes.All(sign);
                Lanes.Store(plane, Start(y) + x, value);
            }
        }
    }

    /// <summary>Ghosts up to 0 count from the first cell, and the others from the last.</summary>
    private static (int At, int From, float Sign) Source(int ghost, int size, bool wraps, Mirror mirror)
    {
        var at = ghost <= 0 ? ghost : size - 1 + ghost;
        if (wraps || (at == 0 && mirror != Mirror.Edge))
        {
            return (at, ScalarMath.Modulo(at, size), 1);
        }

        return mirror == Mirror.Edge
            ? (at, at <= 0 ? -at : 2 * size - at, at == 0 || at == size ? 0 : -1)
            : (at, at < 0 ? -1 - at : 2 * size - 1 - at, mirror == Mirror.Odd ? -1 : 1);
    }
}
