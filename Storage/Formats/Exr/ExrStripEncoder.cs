using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Formats.Deflate;

namespace RenderFarm.Storage.Formats.Exr;

/// <summary>Encodes a strip as its blocks, just as the file holds them.</summary>
internal sealed class ExrStripEncoder(ExrStrips layout, Rect strip) : IPieceEncoder
{
    private const int Width = 64;

    private readonly int _rowBytes = (int)StripLayout.RowBytes(layout.Shape, layout.Depth);

    // Row after row, each with one channel after another.
    private readonly Blob _rows =
        Blob.Rent<byte>(StripLayout.RowBytes(layout.Shape, layout.Depth) * strip.Height + 2 * Width);

    public void Add(Tile block)
    {
        var (sampleBytes, last) = (layout.Depth / 8, block.Channels - 1);
        using var samples = Blob.Rent(Lanes.RoundUp(block.Width) * sampleBytes);
        for (var y = block.Area.Y; y < block.Area.Bottom; y++)
        {
            for (var channel = 0; channel <= last; channel++)
            {
                var alphas = layout.Shape.HasAlpha && channel < last ? block.PaddedRow(last, y) : [];
                ExrSamples.Convert(block.PaddedRow(channel, y), alphas, block.Width, layout.Depth, samples.Bytes);
                var start = (y - strip.Y) * _rowBytes + ((last - channel) * strip.Width + block.Area.X) * sampleBytes;
                samples.Bytes[..(block.Width * sampleBytes)].CopyTo(_rows.Bytes[start..]);
            }
        }
    }

    public Blob Finish()
    {
        var blocks = new TileGrid(strip, strip.Width, layout.BlockRows);
        var piece = Blob.Rent<byte>(blocks.Count * ExrStrips.BlockHeaderBytes + (long)_rowBytes * strip.Height);
        var end = 0;
        for (var index = 0; index < blocks.Count; index++)
        {
            var block = blocks[index];
            var target = piece.Bytes[end..];
            var rows = _rows.Bytes[((block.Y - strip.Y) * _rowBytes)..];
            var length = Compress(rows, block.Height * _rowBytes, target[ExrStrips.BlockHeaderBytes..]);
            BinaryPrimitives.WriteInt32LittleEndian(target, block.Y);
            BinaryPrimitives.WriteInt32LittleEndian(target[sizeof(int)..], length);
            end += ExrStrips.BlockHeaderBytes + length;
        }

        piece.Truncate(end);
        return piece;
    }

    public void Dispose() => _rows.Dispose();

    /// <summary>A block that would not shrink is kept as it is, which a reader tells by its length.</summary>
    private static int Compress(ReadOnlySpan<byte> rows, int length, Span<byte> target)
    {
        using var sorted = Blob.Rent(1 + length + Width);
        using var predicted = Blob.Rent(length + Width);
        TakeEverySecond(rows, length / 2, 0, sorted.Bytes[1..]);
        TakeEverySecond(rows, length / 2, 8, sorted.Bytes[(1 + length / 2)..]);
        Predict(sorted.Bytes, length, predicted.Bytes);

        // The low and the high bytes are nothing alike, so each gets its own code.
        using var output = new Deflater(2 * Deflater.MostBytes(length / 2));
        output.Write(Deflater.StreamStart);
        output.Compress(predicted.Bytes[..(length / 2)], distance: 1);
        output.Compress(predicted.Bytes[(length / 2)..length], distance: 1);
        output.EndStream();
        var kept = output.Written.Length < length ? output.Written : rows[..length];
        kept.CopyTo(target);
        return kept.Length;
    }

    [MethodImpl(Lanes.Kernel)]
    private static void TakeEverySecond(ReadOnlySpan<byte> source, int count, int shift, Span<byte> target)
    {
        for (var at = 0; at < count; at += Width)
        {
            var first = Lanes.Load(source, 2 * at).AsUInt16() >> shift;
            var second = Lanes.Load(source, 2 * at + Width).AsUInt16() >> shift;
            Lanes.Store(target, at, Vector512.Narrow(first, second));
        }
    }

    /// <summary>
    /// Each byte less the one before, plus 128. The bytes start at index 1, and the first stays as it is.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Predict(Span<byte> source, int length, Span<byte> target)
    {
        source[0] = 128;
        for (var at = 0; at < length; at += Width)
        {
            var step = Lanes.Load<byte>(source, at + 1) - Lanes.Load<byte>(source, at);
            Lanes.Store(target, at, step + Vector512.Create((byte)128));
        }
    }
}
