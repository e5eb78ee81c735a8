using RenderFarm.Storage.Outputs;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Storage.Formats.Video;

/// <summary>Encodes a run of frames that other tasks have made, as a small MP4. A pass's round is the segment.</summary>
/// <param name="frames">Bare 8-bit strips.</param>
internal sealed class SegmentStage(Clip clip, PieceSource frames)
    : Stage([frames.Stage], isAnimated: true), IThumbnailSource
{
    private const string Segment = "segment.mp4";

    // Players take untagged video as they please, so the matrix that is used is also the one that is named.
    private static readonly string[] ColorOptions =
    [
        "-vf", "scale=in_range=pc:out_range=tv:out_color_matrix=bt709:flags=bicubic+accurate_rnd+bitexact,setsar=1,"
            + "format=yuv420p,setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1",
        "-color_range", "tv", "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
    ];

    public override string Kind => "video segment";

    /// <summary>Its bytes follow ffmpeg's version, which no key holds.</summary>
    public override bool IsWorthKeeping => false;

    /// <summary>Mostly ffmpeg's, for the frames that it looks ahead to.</summary>
    public override long TaskMemory => (64 << 20) + clip.Shape.Bounds.Pixels * Math.Min(200, 60 + 6 * clip.SegmentFrames);

    /// <summary>The frames wait in the store until their segment is encoded.</summary>
    public override long PassBytes => TaskPixels * clip.Shape.Channels;

    public override long TaskPixels => clip.Shape.Bounds.Pixels * Math.Min(clip.SegmentFrames, clip.Frames.Count);

    public TileGrid Pieces => new(clip.Shape.Bounds, clip.Shape.Width, clip.Shape.Height);

    public ThumbnailPlan? Thumbnail { get; set; }

    public Pass PassShowing(int position, IReadOnlyList<int> frames) => PassOf(position / clip.SegmentFrames);

    public Pass PassOf(int segment) => new(this, clip.Frames[segment * clip.SegmentFrames], segment);

    public override long Parts(Pass pass) => 1;

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        foreach (var frame in clip.FramesOf(pass.Round))
        {
            needs.Add(frames.Stage, frame);
        }
    }

    public override void Run(StageTask task)
    {
        using var ffmpeg = new Ffmpeg();
        string[] arguments =
        [
            "-filter_threads", "1", "-f", "rawvideo", "-pixel_format", clip.Shape.Channels == 1 ? "gray" : "rgb24",
            "-video_size", $"{clip.Shape.Width}x{clip.Shape.Height}", "-framerate", $"{clip.Rate}", "-i", "pipe:0",
            .. ColorOptions, .. clip.EncoderOptions, "-threads", "1", "-fflags", "+bitexact", "-f", "mp4", Segment,
        ];
        ffmpeg.Run(arguments, input => Feed(task, input), task.Cancellation);
        task.Write(0, Blob.Copy<byte>(File.ReadAllBytes(ffmpeg.PathOf(Segment))));
    }

    private void Feed(StageTask task, Stream input)
    {
        // A thumbnail shows the segment's middle frame.
        var passes = clip.FramesOf(task.Pass.Round).Select(frames.Stage.ResultFor).ToList();
        foreach (var (index, pass) in passes.Index())
        {
            var sampler = index == passes.Count / 2 ? Thumbnail?.SamplerFor(task, clip.Shape.Channels) : null;
            for (var part = 0; part < pass.Parts; part++)
            {
                using var strip = task.Blobs.Read(pass, part, frames.Slot);
                input.Write(strip.Bytes);
                sampler?.Add(strip.Bytes, ((EncodeStage)frames.Stage).Pieces[part]);
            }

            sampler?.Write();
        }
    }
}
