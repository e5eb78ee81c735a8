namespace RenderFarm.Storage.Inputs.Png;

/// <summary>The pixels that one pass of a PNG holds: a grid from a corner, in steps.</summary>
internal sealed record PngPass(int Left, int Top, int StepX, int StepY);

/// <summary>A PNG's IHDR chunk.</summary>
internal sealed record PngHead(int Width, int Height, int Bits, int ColorType, bool IsInterlaced)
{
    private static readonly PngPass[] Adam7 =
    [
        new(0, 0, 8, 8), new(4, 0, 8, 8), new(0, 4, 4, 8), new(2, 0, 4, 4), new(0, 2, 2, 4), new(1, 0, 2, 2),
        new(0, 1, 1, 2),
    ];

    public int Samples => ColorType switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };

    /// <summary>At least one, where several pixels share a byte.</summary>
    public int PixelBytes => (Samples * Bits + 7) / 8;

    /// <summary>Those that hold any pixels.</summary>
    public IEnumerable<PngPass> Passes =>
        (IsInterlaced ? Adam7 : [new PngPass(0, 0, 1, 1)]).Where(pass => pass.Left < Width && pass.Top < Height);

    public int Columns(PngPass pass) => (Width - pass.Left - 1) / pass.StepX + 1;

    public int Rows(PngPass pass) => (Height - pass.Top - 1) / pass.StepY + 1;

    /// <summary>With the byte before it that names its filter.</summary>
    public int RowBytes(PngPass pass) => checked((int)(1 + ((long)Columns(pass) * Samples * Bits + 7) / 8));
}
