using RenderFarm.Storage.Formats;

namespace RenderFarm.Storage.Outputs;

/// <summary>An output with one file for each frame.</summary>
internal sealed class StillOutput(EncodeStage stage, int slot) : OutputPlan
{
    public override IReadOnlyList<Stage> Stages => [stage];

    public override long RawBytes => stage.Targets[slot].Layout.RawBytes;

    public override IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames)
    {
        var frame = frames[position];
        var isOnlyReader = stage.IsAnimated || frames.Count == 1;
        return [new FileSegment(this, FramePath.Format(Path, frame), stage.ResultFor(frame), slot, true, isOnlyReader)];
    }

    public override IFileWriter Open(string path, IOutputFolder folder) =>
        new Writer(folder.Create(path), stage.Targets[slot].Layout);

    private sealed class Writer(IPendingFile file, RasterLayout layout) : IFileWriter
    {
        // Made at first use, so that a fault in the header still finds this writer to dispose.
        private IPieceJoiner? _joiner;

        public void Append(ReadOnlySpan<byte> piece) => (_joiner ??= layout.Join(file.Stream)).Append(piece);

        public IReadOnlyList<OutputFile> Finish()
        {
            _joiner?.Finish();
            return [file.Commit()];
        }

        public void Dispose() => file.Dispose();
    }
}
