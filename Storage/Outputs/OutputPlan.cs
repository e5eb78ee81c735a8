namespace RenderFarm.Storage.Outputs;

/// <summary>
/// How one of a job's outputs becomes files: which passes' blobs go into which file, and who joins them.
/// </summary>
internal abstract class OutputPlan(OutputRequest request)
{
    /// <summary>As the job gives it, with any frame mark.</summary>
    public string Path { get; } = request.Path;

    public string JsonPath { get; } = request.Output.JsonPath;

    public string Format { get; } = request.Origin.Operation;

    public int Depth { get; } = request.Depth;

    public string StepId { get; } = request.Step.Id;

    public ImageShape Shape { get; } = request.Image.Shape;

    /// <summary>The stages whose passes make the segments.</summary>
    public abstract IReadOnlyList<Stage> Stages { get; }

    /// <summary>The bytes of one frame before compression.</summary>
    public abstract long RawBytes { get; }

    /// <summary>Whether all frames go into one file, in the order asked for. Otherwise each has its own.</summary>
    public bool IsOneFile { get; } = request.Format.IsOneFile;

    /// <summary>How many frames one of its tasks reads: a power of two. Those frames are opened together.</summary>
    public virtual int FramesAtOnce => 1;

    /// <summary>Why this machine could not join the file, or null.</summary>
    public virtual string? FindObstacle() => null;

    /// <summary>What the frame at a position in the list adds to its file, in order. It may add nothing.</summary>
    public abstract IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames);

    public abstract IFileWriter Open(string path, IOutputFolder folder);

    /// <summary>The segment that is a source's result for the frame at a position.</summary>
    protected FileSegment SegmentOf(PieceSource source, int position, IReadOnlyList<int> frames, bool endsFile)
    {
        var path = IsOneFile ? Path : FramePath.Format(Path, frames[position]);
        var isOnlyReader = source.Stage.IsAnimated || frames.Count == 1;
        return new FileSegment(this, path, source.Stage.ResultFor(frames[position]), source.Slot, endsFile, isOnlyReader);
    }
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
