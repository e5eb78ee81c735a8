using System.Runtime.ExceptionServices;

namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// Evaluates regions with no farm: it runs the passes that a region needs, and keeps their blobs in memory. The nodes
/// must have been sealed by <see cref="StageGraph"/>. One thread uses it at a time.
/// </summary>
internal sealed class MemoryRun : ITaskBlobs, IDisposable
{
    private readonly Dictionary<Pass, PassBlobs> _passes = [];
    private readonly Dictionary<Stage, Pass> _newest = [];

    /// <summary>How many of a pass's tasks run at once.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>
    /// Frees a pass after its last reader, so that a long simulation takes no more memory than a short one. Each
    /// stage's newest pass stays, for the next frame to go on from.
    /// </summary>
    public bool Forgets { get; init; }

    public int PassesKept => _passes.Count;

    public long PassesRun { get; private set; }

    /// <summary>Does something for each number below a count, and throws what it throws.</summary>
    public static void Spread(long count, int threads, Action<long> work, CancellationToken cancellation)
    {
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
            Parallel.For(0, count, options, work);
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }

    public Tile Render(ImageNode node, Rect region, int frame, CancellationToken cancellation = default)
    {
        Finish(PassNeeds.Of(node, frame), cancellation);
        using var evaluator = new Evaluator(this, frame, null, cancellation);
        return evaluator.ReadInBlocks(node, region);
    }

    /// <summary>Runs the passes and all that they need.</summary>
    public void Finish(IEnumerable<Pass> passes, CancellationToken cancellation = default)
    {
        var wanted = passes.ToList();
        var readers = CountReaders(wanted, cancellation);
        var unread = new HashSet<Pass>(_passes.Keys.Except(readers.Keys));
        foreach (var pass in InOrder(wanted, new(readers), cancellation))
        {
            Run(pass, cancellation);
            unread.UnionWith(pass.Needs().Where(need => --readers[need] == 0));
            Forget(unread);
        }
    }

    /// <summary>The blobs of finished passes, for any thread to read whatever this run does next.</summary>
    public MemoryRun Share(IEnumerable<Pass> passes)
    {
        var share = new MemoryRun();
        foreach (var pass in passes)
        {
            share._passes[pass] = _passes[pass].Share();
        }

        return share;
    }

    public Blob Read(Pass pass, long part, int slot) => _passes[pass].Read(part, slot);

    public void Write(Pass pass, long part, int slot, Blob content) => _passes[pass].Write(part, slot, content);

    public void Dispose()
    {
        foreach (var blobs in _passes.Values)
        {
            blobs.Dispose();
        }

        _passes.Clear();
    }

    /// <summary>How often each pass will be read, by the caller or by another. Chains are too long to recurse.</summary>
    private Dictionary<Pass, int> CountReaders(List<Pass> wanted, CancellationToken cancellation)
    {
        var readers = new Dictionary<Pass, int>();
        var pending = new Stack<Pass>(wanted);
        while (pending.TryPop(out var pass))
        {
            cancellation.ThrowIfCancellationRequested();
            readers[pass] = readers.GetValueOrDefault(pass) + 1;
            foreach (var need in readers[pass] == 1 && !_passes.ContainsKey(pass) ? pass.Needs() : [])
            {
                pending.Push(need);
            }
        }

        return readers;
    }

    /// <summary>The passes to run, each as late as it can be, so that a chain keeps step with one that reads it.</summary>
    private Stack<Pass> InOrder(List<Pass> wanted, Dictionary<Pass, int> readers, CancellationToken cancellation)
    {
        var order = new Stack<Pass>();
        var pending = new Queue<Pass>(wanted);
        while (pending.TryDequeue(out var pass))
        {
            cancellation.ThrowIfCancellationRequested();
            if (--readers[pass] == 0 && !_passes.ContainsKey(pass))
            {
                order.Push(pass);
                pass.Needs().ToList().ForEach(pending.Enqueue);
            }
        }

        return order;
    }

    private void Run(Pass pass, CancellationToken cancellation)
    {
        _passes[pass] = new PassBlobs();
        try
        {
            Spread(pass.Parts, Threads, part => pass.Stage.Run(new(pass, part, this, cancellation)), cancellation);
        }
        catch
        {
            Free(pass);
            throw;
        }

        _newest[pass.Stage] = pass;
        PassesRun++;
    }

    private void Forget(HashSet<Pass> unread)
    {
        foreach (var pass in Forgets ? unread.Where(pass => _newest[pass.Stage] != pass).ToList() : [])
        {
            unread.Remove(pass);
            Free(pass);
        }
    }

    private void Free(Pass pass)
    {
        _passes[pass].Dispose();
        _passes.Remove(pass);
    }
}
