namespace RenderFarm.Storage.Formats;

/// <summary>Gathers a piece as little-endian <see cref="PackedPixels"/>, and encodes it once it is whole.</summary>
internal sealed class PackedEncoder(Rect piece, int channels, int depth, Func<PackedPixels, Blob> encode) : IPieceEncoder
{
    private readonly PackedPixels _pixels = new(piece, channels, depth, bigEndian: false);

    public void Add(Tile block) => _pixels.Add(block);

    public Blob Finish() => encode(_pixels);

    public void Dispose() => _pixels.Dispose();
}
