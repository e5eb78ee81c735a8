namespace RenderFarm.Storage.Formats;

/// <summary>Bare little-endian samples, from the top row down.</summary>
internal sealed class RawStrips(ImageShape shape, int depth) : StripLayout(shape, depth)
{
    public override IPieceEncoder Encode(Rect piece) =>
        new PackedEncoder(piece, Shape.Channels, Depth, pixels => Blob.Copy<byte>(pixels.Bytes));

    public override IPieceJoiner Join(Stream file) => new PlainJoiner(file);
}
