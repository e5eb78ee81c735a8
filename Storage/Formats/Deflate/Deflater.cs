using System.Buffers.Binary;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>
/// Writes zlib streams (RFC 1950 and 1951) of filtered pixels, from Huffman codes and runs alone. On filtered
/// noise the runtime's ZLibStream is four to ten times slower, even with its run-length or Huffman-only strategy, and
/// would take several times as long as the kernels. These bytes also depend on no machine's zlib.
/// </summary>
internal sealed class Deflater : IDisposable
{
    private const int MostStoredBytes = ushort.MaxValue;

    private readonly Blob _output;
    private long _position;

    /// <param name="capacity">The most that it may write, by <see cref="MostBytes"/>.</param>
    public Deflater(long capacity)
    {
        // No block stays larger than its data, but one may be tried that is.
        var trial = Math.Min(capacity, DeflateBlock.MostBytes) + DeflateBlock.HeaderBytes;
        _output = Blob.Rent<byte>(capacity + trial);
    }

    /// <summary>Deflate with a 32 KiB window, marked as fastest.</summary>
    public static ReadOnlySpan<byte> StreamStart => [0x78, 0x01];

    /// <summary>An empty last block. Only the checksum follows it.</summary>
    public static ReadOnlySpan<byte> LastBlock => [0x03, 0x00];

    /// <summary>Of the data that was compressed since the last stream ended.</summary>
    public uint Checksum { get; private set; } = Adler32.Empty;

    /// <summary>The whole bytes so far. The caller may fill in those that it wrote itself.</summary>
    public Span<byte> Written => _output.Bytes[..(int)(_position >> 3)];

    /// <summary>The most that data takes as a whole stream, or as one call of <see cref="Compress"/>.</summary>
    public static long MostBytes(long length) => length + length / 4096 + 16;

    /// <summary>Writes bytes as they are, between streams.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        var writer = new BitWriter(_output.Bytes, _position);
        writer.WriteAligned(bytes);
        _position = writer.Position;
    }

    public void WriteBigEndian(uint value)
    {
        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        Write(bytes);
    }

    /// <param name="distance">How far back the data tends to repeat, from 1 to 32,768.</param>
    public void Compress(ReadOnlySpan<byte> data, int distance)
    {
        // Blocks of one size, so that no short one pays for a header.
        for (var left = ScalarMath.DivideUp(data.Length, DeflateBlock.MostBytes); left > 0; left--)
        {
            var part = data[..(data.Length / left)];
            data = data[part.Length..];
            Checksum = Adler32.Append(Checksum, part);
            if (!TryCode(part, distance))
            {
                Store(part);
            }
        }
    }

    /// <summary>Ends on a whole byte, so that blocks from another deflater can follow.</summary>
    public void Flush() => Store([]);

    public void EndStream()
    {
        var writer = new BitWriter(_output.Bytes, _position);
        writer.Write(LastBlock[0], 10);
        _position = writer.Position;
        WriteBigEndian(Checksum);
        Checksum = Adler32.Empty;
    }

    public void Dispose() => _output.Dispose();

    private bool TryCode(ReadOnlySpan<byte> data, int distance)
    {
        var storedBits = 8L * data.Length;
        using var block = new DeflateBlock(data, distance);
        if (block.EstimatedBits > storedBits - storedBits / 64)
        {
            return false;
        }

        var writer = new BitWriter(_output.Bytes, _position);
        block.Write(ref writer);
        if (writer.Position - _position > storedBits)
        {
            return false;
        }

        _position = writer.Position;
        return true;
    }

    private void Store(ReadOnlySpan<byte> data)
    {
        var writer = new BitWriter(_output.Bytes, _position);
        do
        {
            var length = Math.Min(data.Length, MostStoredBytes);
            writer.Write(0, 3);
            writer.WriteAligned([(byte)length, (byte)(length >> 8), (byte)~length, (byte)(~length >> 8)]);
            writer.WriteAligned(data[..length]);
            data = data[length..];
        }
        while (!data.IsEmpty);

        _position = writer.Position;
    }
}
