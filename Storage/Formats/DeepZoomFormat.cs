using RenderFarm.Storage.Formats.DeepZoom;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>
/// A Deep Zoom descriptor and its folder of tiles. They are PNG, or JPEG where the output has a quality.
/// </summary>
internal sealed class DeepZoomFormat : OutputFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["dzi"];

    public override bool HasQuality => true;

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared)
    {
        RasterFormat tileFormat = request.Quality is null ? new PngFormat() : new JpegFormat();
        var levels = new List<DeepZoomOutput.Level>();
        foreach (var level in ImageLevels.Of(request, halve: side => (side + 1) / 2))
        {
            var image = request.Own(tileFormat.Prepare(level), $"prepared {levels.Count}");
            var layout = new LevelLayout(image.Shape, tileFormat, request.Quality);
            levels.Add(new(layout, shared.Add(new EncodeTarget(image, layout, request.Encoding), request.Origin)));
        }

        return new DeepZoomOutput(request, levels, tileFormat.Extensions[0]);
    }
}
