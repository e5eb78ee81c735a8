namespace RenderFarm.Storage.Formats.Png;

/// <summary>The strips of a PNG, or of one frame of an animated one.</summary>
internal sealed class PngStrips(ImageShape shape, int depth) : StripLayout(shape, depth)
{
    public override IPieceEncoder Encode(Rect piece) => new PngStripEncoder(piece, Shape.Channels, Depth);

    public override IPieceJoiner Join(Stream file) => new PngJoiner(file, this);
}
