using RenderFarm.Storage.Formats.Video;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>
/// A video that ffmpeg encodes in segments on workers, and joins on the coordinator without encoding again.
/// </summary>
internal abstract class VideoFormat : OutputFormat
{
    private const int DefaultQuality = 80;
    private const int LongestSide = 16_384;

    // The largest frame of H.264's and VP9's highest levels.
    private const long MostPixels = 8192 * 4352;

    public override bool IsOneFile => true;

    public override bool HasQuality => true;

    /// <summary>ffmpeg's options for the container.</summary>
    public abstract string[] MuxerOptions { get; }

    /// <summary>ffmpeg's options for the codec.</summary>
    public abstract string[] EncoderOptions(int quality);

    public override string? Refuse(ImageShape shape, int depth) => RefuseLarger(shape, LongestSide, MostPixels);

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared)
    {
        var image = request.Own(OverBackground.Black(request.Image), "prepared");
        var strips = new RawStrips(image.Shape, request.Depth);
        var frames = shared.Add(new EncodeTarget(image, strips, "raw 8"), request.Origin);
        var rate = FrameRate.Of(request.Settings.Fps);
        var clip = new Clip(
            image.Shape, request.Settings.Frames, rate, EncoderOptions(request.Quality ?? DefaultQuality));
        return new VideoOutput(request, clip, frames, MuxerOptions);
    }
}

/// <summary>H.264 in MP4, with its index first so that it plays while it downloads.</summary>
internal sealed class Mp4Format : VideoFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["mp4"];

    public override string[] MuxerOptions => ["-movflags", "+faststart", "-f", "mp4"];

    /// <summary>Stitchable segments have the same parameter sets, so the first one's serve for all.</summary>
    public override string[] EncoderOptions(int quality) =>
        ["-c:v", "libx264", "-preset", "faster", "-x264-params", "stitchable=1", "-crf", $"{50 - quality * 2 / 5}"];

    public override string? Refuse(ImageShape shape, int depth) => (shape.Width | shape.Height) % 2 == 1
        ? $"mp4 needs an even width and height, not {shape.Width}×{shape.Height}; change the size, or write webm"
        : base.Refuse(shape, depth);
}

/// <summary>VP9 in WebM.</summary>
internal sealed class WebmFormat : VideoFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["webm"];

    public override string[] MuxerOptions => ["-f", "webm"];

    public override string[] EncoderOptions(int quality) =>
        ["-c:v", "libvpx-vp9", "-deadline", "good", "-cpu-used", "5", "-b:v", "0", "-crf", $"{63 - quality / 2}"];
}
