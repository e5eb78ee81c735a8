using RenderFarm.Storage.Formats.Jpeg;

namespace RenderFarm.Storage.Formats;

/// <summary>Baseline JPEG, in strips that are encoded apart and joined at restart markers.</summary>
internal sealed class JpegFormat : RasterFormat
{
    private const int DefaultQuality = 90;

    // The header has room for 65,535, but libjpeg reads no more than this.
    private const int LongestSide = 65_500;

    public override IReadOnlyList<string> Extensions { get; } = ["jpg", "jpeg"];

    public override bool HasQuality => true;

    public override string? Refuse(ImageShape shape, int depth) => RefuseLarger(shape, LongestSide);

    public override RasterLayout Layout(ImageShape shape, int depth, int? quality = null) =>
        new JpegStrips(shape, quality ?? DefaultQuality);

    public override ImageNode Prepare(ImageNode image) => OverBackground.White(image);
}
