using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Jpeg;

/// <summary>
/// Strips that are each a small JPEG. The encoder's tables follow from the quality alone, so all agree.
/// </summary>
internal sealed class JpegStrips(ImageShape shape, int quality) : StripLayout(shape, 8, rowStep: 16)
{
    private const int FullChromaQuality = 90;

    /// <summary>The coded units in a whole strip.</summary>
    public int RestartInterval =>
        ScalarMath.DivideUp(Shape.Width, UnitSide) * ScalarMath.DivideUp(Pieces.TileHeight, UnitSide);

    private bool HalvesChroma => Shape.Channels > 1 && quality < FullChromaQuality;

    private int UnitSide => HalvesChroma ? 16 : 8;

    public override IPieceEncoder Encode(Rect piece) =>
        new PackedEncoder(piece, Shape.Channels, Depth, pixels => ImageSharpEncoding.Jpeg(pixels, quality, HalvesChroma));

    public override IPieceJoiner Join(Stream file) => new JpegJoiner(file, this);
}
