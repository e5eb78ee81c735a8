using RenderFarm.Storage.Formats;

namespace RenderFarm.Storage.Outputs;

/// <summary>An output whose frames are encoded apart and follow one another in one file.</summary>
/// <param name="join">Starts the file, at the start of an empty stream.</param>
internal sealed class ClipOutput(
    OutputRequest request, Lazy<PieceSource> source, long rawBytes, Func<Stream, IPieceJoiner> join)
    : OutputPlan(request)
{
    /// <summary>An input of the frames' stage, such as a palette, whose result goes before the first frame.</summary>
    public Stage? Preface { get; init; }

    public override IReadOnlyList<Stage> Stages => [source.Value.Stage];

    public override long RawBytes => rawBytes;

    public override IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames)
    {
        if (position == 0 && Preface is not null)
        {
            yield return new FileSegment(this, Path, Preface.ResultFor(0), 0, EndsFile: false, IsOnlyReader: false);
        }

        yield return SegmentOf(source.Value, position, frames, endsFile: position == frames.Count - 1);
    }

    public override IFileWriter Open(string path, IOutputFolder folder) => new JoinedFile(folder.Create(path), join);
}
