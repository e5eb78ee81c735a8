using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Formats.Deflate;

namespace RenderFarm.Storage.Formats.Tiff;

/// <summary>One page's tiles, and the rectangles of them that make its pieces.</summary>
internal sealed class TiffLayout : RasterLayout
{
    private const int TileSide = 256;
    private const int PieceSide = 1024;

    /// <param name="alwaysBig">Whether to write BigTIFF however small this page is.</param>
    public TiffLayout(ImageShape shape, int depth, bool alwaysBig = false)
    {
        Channels = shape.Channels;
        Depth = depth;
        Tiles = new TileGrid(shape.Bounds, TileSideFor(shape.Width), TileSideFor(shape.Height));

        // What a thin image lacks one way, its pieces make up the other way.
        var tiles = PieceSide * PieceSide / (Tiles.TileWidth * Tiles.TileHeight);
        var columns = Math.Min(Tiles.Columns, Math.Max(PieceSide / TileSide, tiles / Tiles.Rows));
        var rows = Math.Min(Tiles.Rows, tiles / columns);
        Pieces = new TileGrid(shape.Bounds, columns * Tiles.TileWidth, rows * Tiles.TileHeight);

        // A classic file has an offset and a byte count of four bytes each for every tile.
        MostBytes = TiffDirectory.MostFixedBytes + Tiles.Count * (Deflater.MostBytes(TileBytes) + 2 * sizeof(uint));
        IsBig = alwaysBig || MostBytes > uint.MaxValue;
    }

    public int Channels { get; }

    public int Depth { get; }

    public bool IsBig { get; }

    /// <summary>The most that the page can take in a classic file.</summary>
    public long MostBytes { get; }

    /// <summary>The wrap to record, if any.</summary>
    public Wrap? SavedWrap { get; init; }

    /// <summary>In the file, those at the edges are padded to the full size.</summary>
    public TileGrid Tiles { get; }

    public int TileBytes => Tiles.TileWidth * Tiles.TileHeight * Channels * Depth / 8;

    public override TileGrid Pieces { get; }

    public override long RawBytes => Tiles.Area.Pixels * Channels * Depth / 8;

    public TileGrid TilesOf(Rect piece) => Tiles with { Area = piece };

    public override IPieceEncoder Encode(Rect piece) => new TiffPieceEncoder(this, piece);

    public override IPieceJoiner Join(Stream file)
    {
        TiffDirectory.WriteFileHeader(file, IsBig);
        return new TiffJoiner(file, this);
    }

    /// <summary>TIFF asks for a multiple of sixteen.</summary>
    private static int TileSideFor(int size) => Math.Min(TileSide, 16 * ScalarMath.DivideUp(size, 16));
}
