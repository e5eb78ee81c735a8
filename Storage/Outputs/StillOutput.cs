using RenderFarm.Storage.Formats;

namespace RenderFarm.Storage.Outputs;

/// <summary>An output with one file for each frame, joined from the parts of one pass.</summary>
/// <param name="join">Starts a file, at the start of an empty stream.</param>
internal sealed class StillOutput(
    OutputRequest request, Lazy<PieceSource> source, long rawBytes, Func<Stream, IPieceJoiner> join)
    : OutputPlan(request)
{
    /// <summary>A file that is the blobs in slot 0 of a stage's result, one after another.</summary>
    public StillOutput(OutputRequest request, Stage stage)
        : this(request, new(new PieceSource(stage)), stage.PassBytes, file => new PlainJoiner(file))
    {
    }

    public override IReadOnlyList<Stage> Stages => [source.Value.Stage];

    public override long RawBytes => rawBytes;

    public override IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames) =>
        [SegmentOf(source.Value, position, frames, endsFile: true)];

    public override IFileWriter Open(string path, IOutputFolder folder) => new JoinedFile(folder.Create(path), join);
}
