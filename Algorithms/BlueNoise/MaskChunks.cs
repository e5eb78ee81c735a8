using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.BlueNoise;

/// <summary>
/// How a stage stores whole numbers below 65536: two bytes each, in chunks of one layer, so that a reader fetches
/// neither whole neighbours nor other frames.
/// </summary>
/// <param name="Grid">The tile of each of the stage's parts.</param>
internal sealed record MaskChunks(TileGrid Grid, int Layers, int FirstSlot = 0)
{
    private const int Side = 256;

    /// <summary>Stores a layer of the task's tile, from a channel of pixels that cover it.</summary>
    public void Write(StageTask task, int layer, Tile pixels, int channel)
    {
        var chunks = new TileGrid(Grid[task.Part], Side, Side);
        for (var chunk = 0; chunk < chunks.Count; chunk++)
        {
            task.Write(SlotOf(chunk, layer), Pack(pixels, channel, chunks[chunk]));
        }
    }

    /// <summary>Fills a channel of a tile that lies inside the mask, with a layer over <paramref name="unit"/>.</summary>
    public void ReadInto(ITaskBlobs blobs, Pass pass, int layer, Tile target, int channel, float unit = 1)
    {
        foreach (var part in Grid.Touching(target.Area))
        {
            var chunks = new TileGrid(Grid[part], Side, Side);
            foreach (var chunk in chunks.Touching(target.Area))
            {
                using var blob = blobs.Read(pass, part, SlotOf(chunk, layer));
                Unpack(blob, chunks[chunk], target, channel, unit);
            }
        }
    }

    [MethodImpl(Kernel)]
    private static Blob Pack(Tile pixels, int channel, Rect chunk)
    {
        var blob = Blob.Rent<ushort>(chunk.Pixels);
        for (var y = chunk.Y; y < chunk.Bottom; y++)
        {
            ReadOnlySpan<float> from = pixels.Row(channel, y).Slice(chunk.X - pixels.Area.X, chunk.Width);
            var to = blob.As<ushort>().Slice((y - chunk.Y) * chunk.Width, chunk.Width);
            var x = 0;
            for (; x + 2 * Count <= from.Length; x += 2 * Count)
            {
                var (low, high) = (Truncate(Load(from, x)), Truncate(Load(from, x + Count)));
                Store(to, x, Vector512.Narrow(low.AsUInt32(), high.AsUInt32()));
            }

            for (; x < from.Length; x++)
            {
                to[x] = (ushort)from[x];
            }
        }

        return blob;
    }

    [MethodImpl(Kernel)]
    private static void Unpack(Blob blob, Rect chunk, Tile target, int channel, float unit)
    {
        var shared = chunk.Intersect(target.Area);
        for (var y = shared.Y; y < shared.Bottom; y++)
        {
            ReadOnlySpan<ushort> from =
                blob.As<ushort>().Slice((y - chunk.Y) * chunk.Width + shared.X - chunk.X, shared.Width);
            var to = target.Row(channel, y).Slice(shared.X - target.Area.X, shared.Width);
            var x = 0;
            for (; x + 2 * Count <= from.Length; x += 2 * Count)
            {
                var (low, high) = Vector512.Widen(Load(from, x));
                Store(to, x, ToFloats(low.AsInt32()) / All(unit));
                Store(to, x + Count, ToFloats(high.AsInt32()) / All(unit));
            }

            for (; x < from.Length; x++)
            {
                to[x] = from[x] / unit;
            }
        }
    }

    private int SlotOf(long chunk, int layer) => FirstSlot + (int)chunk * Layers + layer;
}
