namespace RenderFarm.Storage.Formats.Exr;

/// <summary>Strips of whole blocks.</summary>
internal sealed class ExrStrips(ImageShape shape, int depth) : StripLayout(shape, depth, BlockRowsOf(shape, depth))
{
    /// <summary>A block starts with its first row's number and its length.</summary>
    public const int BlockHeaderBytes = 8;

    private const int ZipRows = 16;
    private const int MostBlockBytes = 16 << 20;

    /// <summary>Sixteen, which the format calls ZIP, or for very long rows one, which it calls ZIPS.</summary>
    public int BlockRows { get; } = BlockRowsOf(shape, depth);

    /// <summary>
    /// A letter for each channel. The file holds them by name, which is the reverse of an image's order.
    /// </summary>
    public string ChannelNames => (Shape.HasAlpha ? "A" : "") + (Shape.ColorChannels == 1 ? "Y" : "BGR");

    public override IPieceEncoder Encode(Rect piece) => new ExrStripEncoder(this, piece);

    public override IPieceJoiner Join(Stream file) => new ExrJoiner(file, this);

    private static int BlockRowsOf(ImageShape shape, int depth) =>
        ZipRows * RowBytes(shape, depth) <= MostBlockBytes ? ZipRows : 1;
}
