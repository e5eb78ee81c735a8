using System.Buffers.Binary;

namespace RenderFarm.Storage.Formats.DeepZoom;

/// <summary>One level, in pieces of 4×4 tiles. A piece is each tile's length and then its file, row by row.</summary>
internal sealed class LevelLayout(ImageShape shape, RasterFormat tileFormat, int? quality) : RasterLayout
{
    public const int TileSide = 256;

    public override TileGrid Pieces { get; } = new(shape.Bounds, 4 * TileSide, 4 * TileSide);

    public override long RawBytes => shape.Bounds.Pixels * shape.Channels;

    public static TileGrid TilesOf(Rect piece) => new(piece, TileSide, TileSide);

    public override IPieceEncoder Encode(Rect piece) => new Encoder(TilesOf(piece), LayoutOf);

    public override IPieceJoiner Join(Stream file) => new PlainJoiner(file);

    private RasterLayout LayoutOf(Rect tile) =>
        tileFormat.Layout(shape with { Width = tile.Width, Height = tile.Height }, 8, quality);

    /// <summary>A tile is small enough to be a single piece in its own format.</summary>
    private sealed class Encoder(TileGrid tiles, Func<Rect, RasterLayout> layoutOf) : IPieceEncoder
    {
        private readonly IPieceEncoder[] _encoders =
            [.. tiles.Touching(tiles.Area).Select(index => layoutOf(tiles[index]))
                .Select(tile => tile.Encode(tile.Pieces[0]))];

        public void Add(Tile block)
        {
            foreach (var index in tiles.Touching(block.Area))
            {
                var tile = tiles[index];
                using var part = block.View(tile.Intersect(block.Area));
                using var moved = part.Moved(-tile.X, -tile.Y);
                _encoders[index].Add(moved);
            }
        }

        public Blob Finish()
        {
            using var piece = new MemoryStream();
            using var file = new MemoryStream();
            Span<byte> length = stackalloc byte[sizeof(int)];
            for (var index = 0; index < _encoders.Length; index++)
            {
                file.SetLength(0);
                using var encoded = _encoders[index].Finish();
                var joiner = layoutOf(tiles[index]).Join(file);
                joiner.Append(encoded.Bytes);
                joiner.Finish();
                BinaryPrimitives.WriteInt32LittleEndian(length, (int)file.Length);
                piece.Write(length);
                file.WriteTo(piece);
            }

            return Blob.Copy<byte>(piece.GetBuffer().AsSpan(0, (int)piece.Length));
        }

        public void Dispose() => Array.ForEach(_encoders, encoder => encoder.Dispose());
    }
}
