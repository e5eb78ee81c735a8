namespace RenderFarm.Storage.Formats;

/// <summary>An image in full-width strips. All are cut alike where they can be, so that outputs share a stage.</summary>
/// <param name="rowStep">What the rows of each strip but the last must be a multiple of.</param>
internal abstract class StripLayout(ImageShape shape, int depth, int rowStep = 1) : RasterLayout
{
    private const int StripPixels = 1 << 20;
    private const int MostRowBytes = 1 << 28;

    // A task computes borders above and below its strip, so a wide strip takes more pixels to stay tall.
    private const int TallRows = 64;
    private const int TallBytes = 8 << 20;

    public ImageShape Shape { get; } = shape;

    public int Depth { get; } = depth;

    public override TileGrid Pieces { get; } = new(shape.Bounds, shape.Width, StripRows(shape, depth, rowStep));

    public override long RawBytes => RowBytes(Shape, Depth) * Shape.Height;

    public static long RowBytes(ImageShape shape, int depth) => (long)shape.Width * shape.Channels * depth / 8;

    public static string? RefuseLongRows(ImageShape shape, int depth, string format) =>
        RowBytes(shape, depth) > MostRowBytes
            ? $"a row of {shape.Width} pixels is too long for {format}, whose limit is {MostRowBytes} bytes; write a TIFF"
            : null;

    private static int StripRows(ImageShape shape, int depth, int rowStep)
    {
        var tall = (int)Math.Min(TallRows, TallBytes / RowBytes(shape, depth));
        var rows = Math.Max(StripPixels / shape.Width, tall);
        return Math.Min(Math.Max(rows / rowStep, 1) * rowStep, shape.Height);
    }
}
