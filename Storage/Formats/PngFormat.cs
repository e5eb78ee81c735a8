using RenderFarm.Storage.Formats.Png;

namespace RenderFarm.Storage.Formats;

/// <summary>PNG, in full-width strips that are filtered and compressed apart and make one zlib stream.</summary>
internal sealed class PngFormat : RasterFormat
{
    private const int StripPixels = 1 << 20;

    // A task computes borders above and below its strip, so a wide strip takes more pixels to stay tall.
    private const int TallRows = 64;
    private const int TallBytes = 8 << 20;

    private const int MostRowBytes = 1 << 28;

    public override IReadOnlyList<string> Extensions { get; } = ["png"];

    public override IReadOnlyList<int> Depths { get; } = [8, 16];

    public override string? Refuse(ImageShape shape, int depth) => RowBytes(shape, depth) > MostRowBytes
        ? $"a row of {shape.Width} pixels is too long for PNG; write a TIFF"
        : null;

    public override RasterLayout Layout(ImageShape shape, int depth, int? quality = null) => new Strips(shape, depth);

    private static long RowBytes(ImageShape shape, int depth) => (long)shape.Width * shape.Channels * depth / 8;

    private static int StripRows(ImageShape shape, int depth)
    {
        var tall = (int)Math.Min(TallRows, TallBytes / RowBytes(shape, depth));
        return Math.Clamp(Math.Max(StripPixels / shape.Width, tall), 1, shape.Height);
    }

    private sealed class Strips(ImageShape shape, int depth) : RasterLayout
    {
        public override TileGrid Pieces { get; } = new(shape.Bounds, shape.Width, StripRows(shape, depth));

        public override long RawBytes => RowBytes(shape, depth) * shape.Height;

        public override IPieceEncoder Encode(Rect piece) => new PngStripEncoder(piece, shape.Channels, depth);

        public override IPieceJoiner Join(Stream file) => new PngJoiner(file, Pieces, shape.Channels, depth);
    }
}
