using System.Numerics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>
/// How a page is cut: into parts of whole blocks of the file, one a task, and those into stored chunks. A chunk holds
/// each channel's rows, in the file's own sample type.
/// </summary>
internal sealed class ChunkLayout
{
    private const int PartSide = 1024;
    private const int ChunkSide = 256;
    private const int MostBandBytes = 16 << 20;

    private readonly int _chunkHeight;

    public ChunkLayout(PageHeader page)
    {
        Page = page;
        var width = Math.Min(page.Width, WholeBlocks(PartSide, page.BlockWidth));

        // A task holds one row of chunks, so they are flatter in a very wide part.
        var rows = (uint)Math.Clamp(MostBandBytes / ((long)width * page.PixelBytes), 1, ChunkSide);
        _chunkHeight = 1 << BitOperations.Log2(rows);
        var height = _chunkHeight * ScalarMath.DivideUp(Math.Max(1, PartSide * PartSide / width), _chunkHeight);
        Parts = new TileGrid(
            new Rect(0, 0, page.Width, page.Height), width, Math.Min(page.Height, WholeBlocks(height, page.BlockHeight)));
    }

    public PageHeader Page { get; }

    public TileGrid Parts { get; }

    public long BandBytes => (long)Parts.TileWidth * _chunkHeight * Page.PixelBytes;

    public TileGrid ChunksOf(Rect part) => new(part, ChunkSide * ChunkSide / _chunkHeight, _chunkHeight);

    private static int WholeBlocks(int length, int block) => Math.Max(1, length / block) * block;
}
