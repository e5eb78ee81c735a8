using RenderFarm.Storage.Formats.Exr;

namespace RenderFarm.Storage.Formats;

/// <summary>OpenEXR scan lines of halves or floats, in blocks that are deflated apart.</summary>
internal sealed class ExrFormat : RasterFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["exr"];

    public override IReadOnlyList<int> Depths { get; } = [16, 32];

    public override string? Refuse(ImageShape shape, int depth) => StripLayout.RefuseLongRows(shape, depth, "EXR");

    public override RasterLayout Layout(ImageShape shape, int depth, int? quality = null) => new ExrStrips(shape, depth);
}
