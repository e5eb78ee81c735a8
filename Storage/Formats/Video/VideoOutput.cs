using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats.Video;

/// <summary>A video, to which the last frame of each segment adds that segment.</summary>
internal sealed class VideoOutput(OutputRequest request, Clip clip, Lazy<PieceSource> strips, string[] muxerOptions)
    : OutputPlan(request)
{
    private readonly Lazy<SegmentStage> _segments =
        new(() => request.Own(new SegmentStage(clip, strips.Value), $"segments {clip.Timeline}"));

    public override IReadOnlyList<Stage> Stages => [_segments.Value];

    public override long RawBytes => clip.Shape.Bounds.Pixels * clip.Shape.Channels;

    public override int FramesAtOnce => clip.SegmentFrames;

    public override string? FindObstacle() => Ffmpeg.Find() is null ? Ffmpeg.Missing : null;

    public override IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames)
    {
        var isLast = position == frames.Count - 1;
        return isLast || (position + 1) % clip.SegmentFrames == 0
            ? [new FileSegment(this, Path, _segments.Value.PassOf(position / clip.SegmentFrames), 0, isLast, true)]
            : [];
    }

    public override IFileWriter Open(string path, IOutputFolder folder) => new Writer(clip, muxerOptions, path, folder);

    /// <summary>Keeps the segments in temporary files, and has ffmpeg copy their packets into one.</summary>
    private sealed class Writer(Clip clip, string[] muxerOptions, string path, IOutputFolder folder) : IFileWriter
    {
        private const string Listing = "segments.txt";
        private const string Whole = "whole";

        private readonly Ffmpeg _ffmpeg = new();
        private int _joined;

        public void Append(ReadOnlySpan<byte> piece)
        {
            File.WriteAllBytes(_ffmpeg.PathOf($"{_joined}.mp4"), piece);

            // A segment's own length is rounded to milliseconds, which would add up.
            var length = clip.Rate.Ticks(_joined * clip.SegmentFrames, clip.FramesOf(_joined).Count(), 1_000_000);
            File.AppendAllText(_ffmpeg.PathOf(Listing), $"file {_joined}.mp4\nduration {length}us\n");
            _joined++;
        }

        public IReadOnlyList<OutputFile> Finish()
        {
            string[] copy = ["-f", "concat", "-auto_convert", "0", "-i", Listing, "-c", "copy", "-fflags", "+bitexact"];
            _ffmpeg.Run([.. copy, .. muxerOptions, Whole], _ => { }, CancellationToken.None);
            using var whole = File.OpenRead(_ffmpeg.PathOf(Whole));
            using var file = folder.Create(path);
            whole.CopyTo(file.Stream);
            return [file.Commit()];
        }

        public void Dispose() => _ffmpeg.Dispose();
    }
}
