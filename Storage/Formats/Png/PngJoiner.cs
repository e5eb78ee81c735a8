using System.Buffers.Binary;
using System.IO.Hashing;
using RenderFarm.Storage.Formats.Deflate;

namespace RenderFarm.Storage.Formats.Png;

/// <summary>Writes the strips' chunks between a header and the end of their one zlib stream.</summary>
internal sealed class PngJoiner : IPieceJoiner
{
    private readonly Stream _file;
    private readonly TileGrid _strips;
    private readonly long _lineBytes;
    private uint _checksum = Adler32.Empty;
    private long _joined;

    public PngJoiner(Stream file, TileGrid strips, int channels, int depth)
    {
        _file = file;
        _strips = strips;
        _lineBytes = 1 + (long)strips.Area.Width * channels * depth / 8;

        Span<byte> header = stackalloc byte[13];
        BinaryPrimitives.WriteInt32BigEndian(header, strips.Area.Width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], strips.Area.Height);
        header[8] = (byte)depth;
        header[9] = ColorTypes[channels - 1];
        file.Write(Signature);
        WriteChunk("IHDR"u8, header);
    }

    private static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    private static ReadOnlySpan<byte> ColorTypes => [0, 4, 2, 6];

    public void Append(ReadOnlySpan<byte> piece)
    {
        var checksum = BinaryPrimitives.ReadUInt32BigEndian(piece[^sizeof(uint)..]);
        _checksum = Adler32.Combine(_checksum, checksum, _strips[_joined++].Height * _lineBytes);
        _file.Write(piece[..^sizeof(uint)]);
    }

    public void Finish()
    {
        if (_joined != _strips.Count)
        {
            throw new InvalidOperationException($"{_joined} of {_strips.Count} PNG strips were joined.");
        }

        Span<byte> end = stackalloc byte[Deflater.LastBlock.Length + sizeof(uint)];
        Deflater.LastBlock.CopyTo(end);
        BinaryPrimitives.WriteUInt32BigEndian(end[^sizeof(uint)..], _checksum);
        WriteChunk("IDAT"u8, end);
        WriteChunk("IEND"u8, []);
    }

    private void WriteChunk(ReadOnlySpan<byte> type, ReadOnlySpan<byte> content)
    {
        Span<byte> chunk = stackalloc byte[12 + content.Length];
        BinaryPrimitives.WriteInt32BigEndian(chunk, content.Length);
        type.CopyTo(chunk[4..]);
        content.CopyTo(chunk[8..]);
        BinaryPrimitives.WriteUInt32BigEndian(chunk[^4..], Crc32.HashToUInt32(chunk[4..^4]));
        _file.Write(chunk);
    }
}
