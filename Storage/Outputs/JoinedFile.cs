using RenderFarm.Storage.Formats;

namespace RenderFarm.Storage.Outputs;

/// <summary>Writes one file through its format's joiner.</summary>
internal sealed class JoinedFile(IPendingFile file, Func<Stream, IPieceJoiner> join) : IFileWriter
{
    // Made at first use, so that a fault in the header still finds this writer to dispose.
    private IPieceJoiner? _joiner;

    public void Append(ReadOnlySpan<byte> piece) => (_joiner ??= join(file.Stream)).Append(piece);

    public IReadOnlyList<OutputFile> Finish()
    {
        _joiner?.Finish();
        return [file.Commit()];
    }

    public void Dispose() => file.Dispose();
}
