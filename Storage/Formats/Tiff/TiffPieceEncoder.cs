using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Formats.Deflate;

namespace RenderFarm.Storage.Formats.Tiff;

/// <summary>Encodes a piece as the lengths of its tiles, row by row, followed by each tile's zlib stream.</summary>
internal sealed class TiffPieceEncoder(TiffLayout page, Rect piece) : IPieceEncoder
{
    private const int Width = 64;

    private readonly PackedPixels _pixels = new(piece, page.Channels, page.Depth, bigEndian: false);

    public void Add(Tile block) => _pixels.Add(block);

    public Blob Finish()
    {
        var tiles = page.TilesOf(piece);
        using var predicted = Blob.Rent(page.TileBytes + Width);
        using var output = new Deflater(tiles.Count * (sizeof(int) + Deflater.MostBytes(page.TileBytes)));
        for (var index = 0; index < tiles.Count; index++)
        {
            output.WriteBigEndian(0);
        }

        for (var index = 0; index < tiles.Count; index++)
        {
            var start = output.Written.Length;
            Predict(tiles[index], predicted.Bytes);
            output.Write(Deflater.StreamStart);
            output.Compress(predicted.Bytes[..page.TileBytes], distance: 1);
            output.EndStream();
            var length = output.Written.Length - start;
            BinaryPrimitives.WriteInt32LittleEndian(output.Written[(index * sizeof(int))..], length);
        }

        return Blob.Copy<byte>(output.Written);
    }

    public void Dispose() => _pixels.Dispose();

    /// <summary>Each sample less the one a pixel before it. It reads and writes up to a vector too far.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Subtract(
        ReadOnlySpan<byte> source, int row, int length, int pixelBytes, bool words, Span<byte> target)
    {
        var hasLeft = Vector512.GreaterThanOrEqual(Vector512<byte>.Indices, Vector512.Create((byte)pixelBytes));
        for (var at = 0; at < length; at += Width)
        {
            var samples = Lanes.Load(source, row + at);
            var left = Lanes.Load(source, row + at - pixelBytes) & hasLeft;
            Lanes.Store(target, at, words ? (samples.AsUInt16() - left.AsUInt16()).AsByte() : samples - left);
            hasLeft = Vector512<byte>.AllBitsSet;
        }
    }

    /// <summary>The highest byte of every float, then the next, and so on, as the float predictor asks.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void SplitFloats(ReadOnlySpan<byte> source, int row, int floats, int planeBytes, Span<byte> planes)
    {
        for (var at = 0; at < floats; at += Lanes.Count)
        {
            // What lies past the row's end must not reach the file.
            var bits = Lanes.Load(source, row + at * sizeof(float)).AsUInt32() & Lanes.First(floats - at).AsUInt32();
            var words = Vector512.Narrow(bits >> 16, bits);
            var bytes = Vector512.Narrow(words >> 8, words);
            bytes.GetLower().GetLower().CopyTo(planes[at..]);
            bytes.GetUpper().GetLower().CopyTo(planes[(planeBytes + at)..]);
            bytes.GetLower().GetUpper().CopyTo(planes[(2 * planeBytes + at)..]);
            bytes.GetUpper().GetUpper().CopyTo(planes[(3 * planeBytes + at)..]);
        }
    }

    private void Predict(Rect tile, Span<byte> target)
    {
        var source = _pixels.Padded;
        var rowBytes = page.Tiles.TileWidth * _pixels.PixelBytes;
        var usedBytes = tile.Width * _pixels.PixelBytes;
        Span<byte> planes = stackalloc byte[page.Depth == 32 ? Width + rowBytes + Width : 0];
        for (var y = 0; y < tile.Height; y++)
        {
            var row = _pixels.Offset(tile.X, tile.Y + y);
            var to = target[(y * rowBytes)..];
            if (page.Depth == 32)
            {
                SplitFloats(source, row, usedBytes / sizeof(float), rowBytes / sizeof(float), planes[Width..]);
                Subtract(planes, Width, rowBytes, page.Channels, words: false, to);
            }
            else
            {
                Subtract(source, row, usedBytes, _pixels.PixelBytes, words: page.Depth == 16, to);
                to[usedBytes..rowBytes].Clear();
            }
        }

        target[(tile.Height * rowBytes)..].Clear();
    }
}
