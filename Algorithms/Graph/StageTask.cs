namespace RenderFarm.Algorithms.Graph;

/// <summary>Where tasks find and leave their blobs.</summary>
internal interface ITaskBlobs
{
    /// <summary>A blob of a finished pass, which the caller disposes and does not change.</summary>
    Blob Read(Pass pass, long part, int slot);

    /// <summary>Keeps a blob. The caller still disposes it, and does not change it again.</summary>
    void Write(Pass pass, long part, int slot, Blob content);
}

/// <summary>One part of one pass, as it runs.</summary>
internal sealed record StageTask(Pass Pass, long Part, ITaskBlobs Blobs, CancellationToken Cancellation)
{
    /// <summary>Reads the stage's inputs at the pass's frame, or at another that the pass declared.</summary>
    public Evaluator Evaluator(int? frame = null) => new(Blobs, frame ?? Pass.Frame, Pass.Stage, Cancellation);

    /// <summary>Stores one of this task's blobs and disposes it.</summary>
    public void Write(int slot, Blob content)
    {
        using (content)
        {
            Blobs.Write(Pass, Part, slot, content);
        }
    }
}
