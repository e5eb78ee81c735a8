using System.Buffers.Binary;
using System.IO.Hashing;
using RenderFarm.Storage.Formats.Deflate;

namespace RenderFarm.Storage.Formats.Png;

/// <summary>What makes a PNG animated. It loops forever.</summary>
internal sealed record PngAnimation(int Frames, FrameRate Rate);

/// <summary>Writes the strips' chunks after a header, and ends each frame's zlib stream.</summary>
internal sealed class PngJoiner : IPieceJoiner
{
    private readonly Stream _file;
    private readonly TileGrid _strips;
    private readonly long _lineBytes;
    private readonly PngAnimation? _animation;
    private uint _checksum = Adler32.Empty;
    private long _joined;
    private int _sequence;

    public PngJoiner(Stream file, PngStrips layout, PngAnimation? animation = null)
    {
        _file = file;
        _strips = layout.Pieces;
        _lineBytes = 1 + StripLayout.RowBytes(layout.Shape, layout.Depth);
        _animation = animation;

        file.Write(Signature);
        var colorType = ColorTypes[layout.Shape.Channels - 1];
        WriteChunk("IHDR"u8, [layout.Shape.Width, layout.Shape.Height], [(byte)layout.Depth, colorType, 0, 0, 0]);
        if (animation is not null)
        {
            WriteChunk("acTL"u8, [animation.Frames, 0], []);
        }
    }

    private static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    private static ReadOnlySpan<byte> ColorTypes => [0, 4, 2, 6];

    public void Append(ReadOnlySpan<byte> piece)
    {
        var (frame, strip) = Math.DivRem(_joined++, _strips.Count);
        if (strip == 0 && _animation is { Rate: var rate })
        {
            // The whole canvas for one frame's time. Its pixels replace the last frame's, alpha included.
            var delay = rate.Seconds << 16 | rate.Frames;
            WriteChunk("fcTL"u8, [_sequence++, _strips.Area.Width, _strips.Area.Height, 0, 0, delay], [0, 0]);
        }

        var checksum = BinaryPrimitives.ReadUInt32BigEndian(piece[^sizeof(uint)..]);
        _checksum = Adler32.Combine(_checksum, checksum, _strips[strip].Height * _lineBytes);
        var chunk = piece[..^sizeof(uint)];
        if (frame == 0)
        {
            _file.Write(chunk);
        }
        else
        {
            WriteData(frame, chunk[8..^4]);
        }

        if (strip == _strips.Count - 1)
        {
            EndStream(frame);
        }
    }

    public void Finish()
    {
        var strips = _strips.Count * (_animation?.Frames ?? 1);
        if (_joined != strips)
        {
            throw new InvalidOperationException($"{_joined} of {strips} PNG strips were joined.");
        }

        WriteChunk("IEND"u8, [], []);
    }

    private void EndStream(long frame)
    {
        Span<byte> end = stackalloc byte[Deflater.LastBlock.Length + sizeof(uint)];
        Deflater.LastBlock.CopyTo(end);
        BinaryPrimitives.WriteUInt32BigEndian(end[^sizeof(uint)..], _checksum);
        WriteData(frame, end);
        _checksum = Adler32.Empty;
    }

    /// <summary>Frames after the first go in numbered chunks, which a decoder of stills passes over.</summary>
    private void WriteData(long frame, ReadOnlySpan<byte> data) =>
        WriteChunk(frame == 0 ? "IDAT"u8 : "fdAT"u8, frame == 0 ? [] : [_sequence++], data);

    private void WriteChunk(ReadOnlySpan<byte> type, ReadOnlySpan<int> numbers, ReadOnlySpan<byte> rest)
    {
        using var blob = Blob.Rent(12 + sizeof(int) * numbers.Length + rest.Length);
        var chunk = blob.Bytes;
        BinaryPrimitives.WriteInt32BigEndian(chunk, chunk.Length - 12);
        type.CopyTo(chunk[4..]);
        for (var index = 0; index < numbers.Length; index++)
        {
            BinaryPrimitives.WriteInt32BigEndian(chunk[(8 + sizeof(int) * index)..], numbers[index]);
        }

        rest.CopyTo(chunk[^(4 + rest.Length)..]);
        BinaryPrimitives.WriteUInt32BigEndian(chunk[^4..], Crc32.HashToUInt32(chunk[4..^4]));
        _file.Write(chunk);
    }
}
