namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// A stage whose passes each store an image, one tile a task. A tile is stored in chunks, so that a reader who wants
/// a border or a strip does not fetch whole neighbours.
/// </summary>
internal abstract class TiledStage(ImageShape shape, IReadOnlyList<Node> inputs, bool isAnimated)
    : Stage(inputs, isAnimated)
{
    protected const int ChunkSide = 256;

    public ImageShape Shape { get; } = shape;

    public TileGrid Grid => Cut(Shape, PreferredTile);

    public override long TaskMemory => 2L * sizeof(float) * Shape.Channels * TaskPixels;

    public override long PassBytes => sizeof(float) * Shape.Channels * Shape.Bounds.Pixels;

    public override long TaskPixels => Grid[0].Pixels;

    /// <summary>The side of a task's tile where the job names none.</summary>
    protected virtual int PreferredTile => 1024;

    protected virtual int ChunkWidth => ChunkSide;

    public override long Parts(Pass pass) => Grid.Count;

    /// <summary>Any region of a finished pass, inside the image or not.</summary>
    public Tile Read(ITaskBlobs blobs, Pass pass, Rect region) => Borders.Read(Shape, region, inside =>
    {
        var target = Tile.Rent(inside, Shape.Channels);
        ReadInto(blobs, pass, target);
        return target;
    });

    /// <summary>Fills a tile that lies inside the image.</summary>
    public void ReadInto(ITaskBlobs blobs, Pass pass, Tile target)
    {
        var grid = Grid;
        foreach (var part in grid.Touching(target.Area))
        {
            var chunks = ChunksOf(grid[part]);
            foreach (var slot in chunks.Touching(target.Area))
            {
                using var blob = blobs.Read(pass, part, (int)slot);
                Unpack(blob, chunks[slot], target);
            }
        }
    }

    /// <summary>Stores the chunks of this task's tile that the pixels cover. The tile takes the slots from 0 up.</summary>
    protected void WriteTile(StageTask task, Tile pixels)
    {
        var chunks = ChunksOf(Grid[task.Part]);
        foreach (var slot in chunks.Touching(pixels.Area))
        {
            task.Write((int)slot, Pack(pixels, chunks[slot]));
        }
    }

    protected TileGrid ChunksOf(Rect tile) => new(tile, ChunkWidth, ChunkSide);

    /// <summary>A chunk as stored: each channel's rows, as little-endian floats.</summary>
    [MethodImpl(Lanes.Kernel)]
    protected virtual Blob Pack(Tile pixels, Rect chunk)
    {
        var blob = Blob.Rent<float>(chunk.Pixels * Shape.Channels);
        var samples = blob.As<float>();
        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            for (var y = chunk.Y; y < chunk.Bottom; y++, samples = samples[chunk.Width..])
            {
                pixels.Row(channel, y).Slice(chunk.X - pixels.Area.X, chunk.Width).CopyTo(samples);
            }
        }

        return blob;
    }

    /// <summary>Copies what the target covers of a stored chunk.</summary>
    [MethodImpl(Lanes.Kernel)]
    protected virtual void Unpack(Blob blob, Rect chunk, Tile target)
    {
        var shared = chunk.Intersect(target.Area);
        var samples = blob.As<float>();
        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            for (var y = shared.Y; y < shared.Bottom; y++)
            {
                var start = (channel * chunk.Height + y - chunk.Y) * chunk.Width + shared.X - chunk.X;
                samples.Slice(start, shared.Width).CopyTo(target.Row(channel, y)[(shared.X - target.Area.X)..]);
            }
        }
    }
}
