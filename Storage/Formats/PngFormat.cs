using RenderFarm.Storage.Formats.Png;

namespace RenderFarm.Storage.Formats;

/// <summary>PNG, in full-width strips that are filtered and compressed apart and make one zlib stream.</summary>
internal sealed class PngFormat : RasterFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["png"];

    public override IReadOnlyList<int> Depths { get; } = [8, 16];

    public override string? Refuse(ImageShape shape, int depth) => StripLayout.RefuseLongRows(shape, depth, "PNG");

    public override RasterLayout Layout(ImageShape shape, int depth, int? quality = null) => new PngStrips(shape, depth);
}
