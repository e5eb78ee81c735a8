namespace RenderFarm.Storage.Formats;

/// <summary>WebP, which cannot be cut: one task encodes the whole image. Quality 100 is lossless.</summary>
internal sealed class WebpFormat : RasterFormat
{
    private const int DefaultQuality = 90;
    private const int Lossless = 100;
    private const int LongestSide = 16_383;
    private const long MostPixels = 1 << 24;

    public override IReadOnlyList<string> Extensions { get; } = ["webp"];

    public override bool HasQuality => true;

    public override string? Refuse(ImageShape shape, int depth) => RefuseLarger(shape, LongestSide, MostPixels);

    public override RasterLayout Layout(ImageShape shape, int depth, int? quality = null) =>
        new Whole(shape, quality ?? DefaultQuality);

    private sealed class Whole(ImageShape shape, int quality) : RasterLayout
    {
        public override TileGrid Pieces { get; } = new(shape.Bounds, shape.Width, shape.Height);

        public override long RawBytes => shape.Bounds.Pixels * shape.Channels;

        public override long EncoderMemory => 110 * shape.Bounds.Pixels;

        public override IPieceEncoder Encode(Rect piece) => new PackedEncoder(piece, shape.Channels, 8, pixels =>
            quality == Lossless
                ? ImageSharpEncoding.LosslessWebp(pixels)
                : ImageSharpEncoding.LossyWebp(pixels, quality));

        public override IPieceJoiner Join(Stream file) => new PlainJoiner(file);
    }
}
