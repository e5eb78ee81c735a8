namespace RenderFarm.Storage.Outputs;

/// <summary>How one of a job's outputs becomes files: which passes' blobs go into which file, and who joins them.</summary>
internal abstract class OutputPlan
{
    /// <summary>As the job gives it, with any frame mark.</summary>
    public required string Path { get; init; }

    public required string JsonPath { get; init; }

    public required string Format { get; init; }

    public required int Depth { get; init; }

    public required string StepId { get; init; }

    public required ImageShape Shape { get; init; }

    /// <summary>The stages whose passes make the segments.</summary>
    public abstract IReadOnlyList<Stage> Stages { get; }

    /// <summary>The bytes of one frame before compression.</summary>
    public abstract long RawBytes { get; }

    /// <summary>Whether all frames go into one file, in the order asked for. Otherwise each has its own.</summary>
    public virtual bool IsOneFile => false;

    /// <summary>What the frame at a position in the list adds to its file, in order. It may add nothing.</summary>
    public abstract IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames);

    public abstract IFileWriter Open(string path, IOutputFolder folder);
}

/// <summary>The blobs in one slot of a pass, which are appended to a file part by part.</summary>
/// <param name="EndsFile">Whether this is the file's last segment.</param>
/// <param name="IsOnlyReader">Whether no other segment reads these blobs.</param>
internal sealed record FileSegment(OutputPlan Output, string Path, Pass Pass, int Slot, bool EndsFile, bool IsOnlyReader);

/// <summary>Joins a file on the coordinator. Disposing it before <see cref="Finish"/> leaves no trace.</summary>
internal interface IFileWriter : IDisposable
{
    void Append(ReadOnlySpan<byte> piece);

    /// <summary>The file, and any others that belong to it.</summary>
    IReadOnlyList<OutputFile> Finish();
}
