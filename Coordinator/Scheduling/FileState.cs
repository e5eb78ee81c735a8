using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>A file that is being joined, and how far it has come.</summary>
/// <param name="number">Its place among the job's files: the frame's position, times the outputs, plus its output's.</param>
internal sealed class FileState(long number)
{
    public long Number { get; } = number;

    /// <summary>The segments of the frames that have been opened so far.</summary>
    public List<HeldSegment> Segments { get; } = [];

    /// <summary>The segment that is being appended.</summary>
    public int Segment { get; set; }

    /// <summary>The parts of that segment that are in the file.</summary>
    public long Parts { get; set; }

    public bool IsBeingJoined { get; set; }

    /// <summary>When to try again, after the folder was full or out of reach.</summary>
    public DateTimeOffset NotBefore { get; set; }

    /// <summary>When it first failed for a cause that was not the store's being full or out of reach.</summary>
    public DateTimeOffset? FailingSince { get; set; }
}

internal sealed record HeldSegment(FileSegment Segment, PassState Pass, int Position)
{
    /// <summary>Whether it has been in the file, even if the file was then started again.</summary>
    public bool WasJoined { get; set; }
}

/// <summary>An order to append a run of finished parts to a file.</summary>
internal sealed record JoinOrder(ScheduledJob Job, FileState File, FileSegment Segment, long From, long To)
{
    public bool EndsSegment => To == Segment.Pass.Parts;

    public bool EndsFile => EndsSegment && Segment.EndsFile;
}

/// <summary>How an order ended.</summary>
/// <param name="Reached">The first part that was not appended. Short of the order's end, that part's blob is lost.</param>
/// <param name="Files">What was written, if the file is now whole.</param>
/// <param name="Fault">Why the file had to be thrown away.</param>
/// <param name="IsStoreAtFault">Whether that was a full or absent store, which is worth waiting for.</param>
internal sealed record JoinResult(
    JoinOrder Order, long Reached, IReadOnlyList<OutputFile>? Files = null, Exception? Fault = null, bool IsStoreAtFault = false)
{
    /// <summary>The processor time of the thread that did the joining.</summary>
    public double CpuSeconds { get; init; }
}
