namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// Pulls regions of one frame through fused nodes. It belongs to one thread. A node with several readers is computed
/// once a block.
/// </summary>
/// <param name="running">The stage that is being computed, whose own blobs are not there yet.</param>
internal sealed class Evaluator(ITaskBlobs blobs, int frame, Stage? running, CancellationToken cancellation)
    : IDisposable
{
    // A block and the tiles between its steps should stay in the second-level cache.
    private const int BlockWidth = 256;
    private const int BlockHeight = 128;
    private const int LargestBlockSide = 1024;
    private const int MostSharedTiles = 48;

    private readonly List<SharedTile> _shared = [];
    private readonly Dictionary<object, object> _remembered = [];
    private readonly EdgePieces _edges = new();
    private FusedGroup? _group;
    private Rect _block;

    public int Frame { get; } = frame;

    public ITaskBlobs Blobs { get; } = blobs;

    public CancellationToken Cancellation { get; } = cancellation;

    /// <summary>Any region of a node, inside the image or not. The caller disposes it and does not change it.</summary>
    public Tile Read(ImageNode node, Rect region)
    {
        if (_group?.IsShared(node) != true)
        {
            return Compute(node, region);
        }

        var kept = _shared.Find(entry => entry.Node == node && entry.Tile.Area.Contains(region));
        if (kept is null)
        {
            // Take in the widest border that any reader will ask for.
            var widest = _block.Inflate(_group.ReachOf(node));
            kept = new SharedTile(node, Compute(node, widest.Contains(region) ? widest : region));
            if (_shared.Count == MostSharedTiles)
            {
                _shared[0].Tile.Dispose();
                _shared.RemoveAt(0);
            }

            _shared.Add(kept);
        }

        return kept.Tile.View(region);
    }

    /// <summary>As <see cref="Read"/>, for a region that no other reader will want, and so is not kept.</summary>
    public Tile ReadAlone(ImageNode node, Rect region) => Compute(node, region);

    /// <summary>Cuts an area into cache-sized blocks, in which to <see cref="Read"/> the given nodes.</summary>
    public IEnumerable<Rect> Blocks(Rect area, params ImageNode[] nodes)
    {
        _group = new FusedGroup(nodes, running);
        var side = Math.Min(LargestBlockSide, Lanes.RoundUp(8 * Math.Min(_group.Reach, LargestBlockSide)));
        var height = Math.Min(area.Height, Math.Max(BlockHeight, side));
        var width = Math.Max(Math.Max(BlockWidth, side), Lanes.RoundUp(BlockWidth * BlockHeight / Math.Max(height, 16)));
        var grid = new TileGrid(area, width, height);
        for (var index = 0L; index < grid.Count; index++)
        {
            Cancellation.ThrowIfCancellationRequested();
            _block = grid[index];
            yield return _block;
            DropShared();
        }

        _group = null;
    }

    /// <summary>As <see cref="Read"/>, for a region too large for the cache. The caller may change the result.</summary>
    public Tile ReadInBlocks(ImageNode node, Rect region) => Borders.Read(node.Shape, region, inside =>
    {
        var whole = Tile.Rent(inside, node.Shape.Channels);
        foreach (var block in Blocks(inside, node))
        {
            using var tile = Read(node, block);
            tile.CopyTo(whole);
        }

        return whole;
    });

    /// <summary>A node's set-up for this frame, such as a table of weights: made once a task, not once a block.</summary>
    /// <param name="owner">The node, or whatever else tells this value from others.</param>
    public T Remember<T>(object owner, Func<T> make)
        where T : class
    {
        if (!_remembered.TryGetValue(owner, out var value))
        {
            _remembered[owner] = value = make();
        }

        return (T)value;
    }

    public void Dispose()
    {
        DropShared();
        foreach (var value in _remembered.Values)
        {
            (value as IDisposable)?.Dispose();
        }

        _remembered.Clear();
    }

    private Tile Compute(ImageNode node, Rect region)
    {
        if (node.Store is { } store && store != running)
        {
            return store.Read(Blobs, store.ResultFor(Frame), region);
        }

        return node.Shape.Wrap == Wrap.None || node.Shape.Bounds.Contains(region)
            ? Borders.Read(node.Shape, region, Render)
            : _edges.Read(node, region, Render);

        Tile Render(Rect inside)
        {
            var target = Tile.Rent(inside, node.Shape.Channels);
            node.Render(this, target);
            return target;
        }
    }

    private void DropShared()
    {
        _shared.ForEach(entry => entry.Tile.Dispose());
        _shared.Clear();
    }

    private sealed record SharedTile(ImageNode Node, Tile Tile);
}
