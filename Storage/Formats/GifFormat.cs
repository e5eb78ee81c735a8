using RenderFarm.Storage.Formats.Gif;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>An animated GIF with one palette for all frames. One task encodes each frame.</summary>
internal sealed class GifFormat : OutputFormat
{
    private const long MostPixels = 1 << 26;

    // Delays are in hundredths of a second, and browsers play one of less than two as ten.
    private const int MostFps = 50;

    public override IReadOnlyList<string> Extensions { get; } = ["gif"];

    public override bool IsOneFile => true;

    public override string? Refuse(ImageShape shape, int depth) => RefuseLarger(shape, ushort.MaxValue, MostPixels);

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared)
    {
        var (image, settings) = (request.Image, request.Settings);
        if (settings.Fps > MostFps && settings.Frames.Count > 1)
        {
            throw request.Refuse($"gif's limit is {MostFps} frames a second; lower fps, or write apng, mp4 or webm");
        }

        shared.StoreIfCutOtherwise(image, new TileGrid(image.Shape.Bounds, image.Shape.Width, image.Shape.Height));
        var palette = new PaletteStage(image, settings.Frames);
        var frames = request.Own(new GifFrameStage(image, palette), $"frames {string.Join(',', palette.Samples)}");
        var rate = FrameRate.Of(settings.Fps);
        var source = new Lazy<PieceSource>(new PieceSource(frames));
        return new ClipOutput(request, source, frames.PassBytes, file => new GifJoiner(file, image.Shape, rate))
        {
            Preface = palette,
        };
    }
}
