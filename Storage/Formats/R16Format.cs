namespace RenderFarm.Storage.Formats;

/// <summary>The headerless heightmap that terrain editors load.</summary>
internal sealed class R16Format : RasterFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["r16"];

    public override IReadOnlyList<int> Depths { get; } = [16];

    public override string? Refuse(ImageShape shape, int depth) => shape.ColorChannels > 1
        ? "r16 holds one channel, and this image is in colour; make it gray"
        : StripLayout.RefuseLongRows(shape, depth, "r16");

    public override RasterLayout Layout(ImageShape shape, int depth, int? quality = null) => new RawStrips(shape, depth);

    public override ImageNode Prepare(ImageNode image) => OverBackground.Black(image);
}
