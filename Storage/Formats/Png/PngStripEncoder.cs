using System.Buffers.Binary;
using System.IO.Hashing;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Formats.Deflate;

namespace RenderFarm.Storage.Formats.Png;

/// <summary>Encodes a strip as a whole IDAT chunk, followed by the Adler-32 sum of its filtered rows.</summary>
internal sealed class PngStripEncoder(Rect strip, int channels, int depth) : IPieceEncoder
{
    // More than a strip holds beside its compressed rows.
    private const int ChunkBytes = 32;

    private const int Probes = 8;
    private const int ProbeBytes = 768;

    // Ordered dithers and other small patterns repeat within this many pixels.
    private const int PatternPixels = 16;

    private readonly PackedPixels _pixels = new(strip, channels, depth, bigEndian: true);

    public void Add(Tile block) => _pixels.Add(block);

    public Blob Finish()
    {
        var lineBytes = 1 + _pixels.RowBytes;
        var linesAtOnce = Math.Clamp(DeflateBlock.MostBytes / lineBytes, 1, strip.Height);
        var batches = ScalarMath.DivideUp(strip.Height, linesAtOnce);
        using var lines = Blob.Rent(linesAtOnce * lineBytes + PngFilters.Slack);
        using var output = new Deflater(ChunkBytes + batches * Deflater.MostBytes(linesAtOnce * lineBytes));
        output.Write("\0\0\0\0IDAT"u8);
        output.Write(strip.Y == 0 ? Deflater.StreamStart : []);

        var (filter, distance) = Choose();
        var y = strip.Y;
        for (var left = batches; left > 0; left--)
        {
            var length = (strip.Bottom - y) / left * lineBytes;
            for (var at = 0; at < length; at += lineBytes, y++)
            {
                var rowFilter = ForRow(filter, y);
                lines.Bytes[at] = (byte)rowFilter;
                PngFilters.Apply(rowFilter, _pixels, strip.X, y, _pixels.RowBytes, lines.Bytes[(at + 1)..]);
            }

            output.Compress(lines.Bytes[..length], distance);
        }

        output.Flush();
        BinaryPrimitives.WriteInt32BigEndian(output.Written, output.Written.Length - 8);
        output.WriteBigEndian(Crc32.HashToUInt32(output.Written[4..]));
        output.WriteBigEndian(output.Checksum);
        return Blob.Copy<byte>(output.Written);
    }

    public void Dispose() => _pixels.Dispose();

    /// <summary>The row above the first belongs to another task.</summary>
    private PngFilter ForRow(PngFilter filter, int y) =>
        y == strip.Y && filter > PngFilter.Sub ? PngFilter.Sub : filter;

    /// <summary>The filter and match distance that make the least of a few short stretches of the strip.</summary>
    private (PngFilter Filter, int Distance) Choose()
    {
        ReadOnlySpan<PngFilter> filters = [PngFilter.Paeth, PngFilter.Up, PngFilter.Average, PngFilter.Sub];
        var best = (Filter: PngFilter.None, Distance: 0, Bits: long.MaxValue);
        foreach (var filter in filters)
        {
            Try(filter, 1);
        }

        Try(PngFilter.None, _pixels.PixelBytes);
        Try(PngFilter.None, _pixels.PixelBytes * PatternPixels);
        return (best.Filter, best.Distance);

        void Try(PngFilter filter, int distance)
        {
            var bits = Probe(filter, distance);
            if (bits < best.Bits)
            {
                best = (filter, distance, bits);
            }
        }
    }

    private long Probe(PngFilter filter, int distance)
    {
        var width = Math.Min(strip.Width, ProbeBytes / _pixels.PixelBytes);
        var length = width * _pixels.PixelBytes;
        Span<byte> sample = stackalloc byte[Probes * length + PngFilters.Slack];
        for (var probe = 0; probe < Probes; probe++)
        {
            // Steps of three scatter the probes over the strip, off its diagonal.
            var x = strip.X + (strip.Width - width) / (Probes - 1) * (probe * 3 % Probes);
            var y = strip.Y + (2 * probe + 1) * strip.Height / (2 * Probes);
            PngFilters.Apply(ForRow(filter, y), _pixels, x, y, length, sample[(probe * length)..]);
        }

        using var block = new DeflateBlock(sample[..(Probes * length)], distance);
        return block.EstimatedBits;
    }
}
