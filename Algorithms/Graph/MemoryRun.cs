namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// Evaluates regions with no farm: it runs the passes that a region needs, one task after another, and keeps their
/// blobs in memory. The nodes must have been sealed by <see cref="StageGraph"/>.
/// </summary>
internal sealed class MemoryRun : ITaskBlobs, IDisposable
{
    private readonly Dictionary<(Pass Pass, long Part, int Slot), Blob> _blobs = [];
    private readonly HashSet<Pass> _finished = [];

    public Tile Render(ImageNode node, Rect region, int frame, CancellationToken cancellation = default)
    {
        var needs = new PassNeeds();
        needs.Add(node, frame);
        Finish(needs.Passes, cancellation);
        using var evaluator = new Evaluator(this, frame, null, cancellation);
        return evaluator.ReadInBlocks(node, region);
    }

    /// <summary>Runs the passes and all that they need. Chains can be long, so it does not recurse.</summary>
    public void Finish(IEnumerable<Pass> passes, CancellationToken cancellation = default)
    {
        var pending = new Stack<Pass>(passes);
        while (pending.TryPeek(out var pass))
        {
            if (pass.Needs().FirstOrDefault(need => !_finished.Contains(need)) is { } missing)
            {
                pending.Push(missing);
                continue;
            }

            for (var part = 0L; part < pass.Parts && !_finished.Contains(pass); part++)
            {
                pass.Stage.Run(new StageTask(pass, part, this, cancellation));
            }

            _finished.Add(pending.Pop());
        }
    }

    public Blob Read(Pass pass, long part, int slot) => _blobs[(pass, part, slot)].Share();

    public void Write(Pass pass, long part, int slot, Blob content) => _blobs[(pass, part, slot)] = content.Share();

    public void Dispose()
    {
        foreach (var blob in _blobs.Values)
        {
            blob.Dispose();
        }

        _blobs.Clear();
        _finished.Clear();
    }
}
