using RenderFarm.Storage.Formats.Tiff;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>Tiled TIFF with Deflate and a predictor. It is BigTIFF where the file may pass 4 GiB.</summary>
internal sealed class TiffFormat : RasterFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["tif", "tiff"];

    public override IReadOnlyList<int> Depths { get; } = [8, 16, 32];

    public override RasterLayout Layout(ImageShape shape, int depth, int? quality = null) =>
        new TiffLayout(shape, depth);

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared) =>
        PyramidOutput.IsAskedFor(request) ? PyramidOutput.Plan(request, shared) : base.Plan(request, shared);
}
