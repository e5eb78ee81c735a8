using System.Buffers.Binary;

namespace RenderFarm.Storage.Formats.Jpeg;

/// <summary>
/// Writes the first strip's header with the whole height, then each strip's scan. A restart marker puts a decoder in
/// the state in which each strip's encoder began.
/// </summary>
internal sealed class JpegJoiner(Stream file, JpegStrips layout) : IPieceJoiner
{
    private const byte Marker = 0xFF;
    private const byte StartOfFrame = 0xC0;
    private const byte FirstRestart = 0xD0;
    private const byte EndOfImage = 0xD9;
    private const byte StartOfScan = 0xDA;
    private const byte DefineRestartInterval = 0xDD;

    private long _joined;

    public void Append(ReadOnlySpan<byte> piece)
    {
        var scan = Find(piece, StartOfScan);
        if (_joined == 0)
        {
            var header = piece[..scan].ToArray();
            BinaryPrimitives.WriteUInt16BigEndian(
                header.AsSpan(Find(piece, StartOfFrame) + 5), (ushort)layout.Shape.Height);
            var interval = checked((ushort)layout.RestartInterval);
            file.Write([.. header, Marker, DefineRestartInterval, 0, 4, (byte)(interval >> 8), (byte)interval]);
            file.Write(piece[scan..^2]);
        }
        else
        {
            file.Write([Marker, (byte)(FirstRestart + (_joined - 1) % 8)]);
            file.Write(piece[After(piece, scan)..^2]);
        }

        _joined++;
    }

    public void Finish()
    {
        if (_joined != layout.Pieces.Count)
        {
            throw new InvalidOperationException($"{_joined} of {layout.Pieces.Count} JPEG strips were joined.");
        }

        file.Write([Marker, EndOfImage]);
    }

    private static int Find(ReadOnlySpan<byte> jpeg, byte kind)
    {
        var segment = 2;
        while (jpeg[segment + 1] != kind)
        {
            segment = After(jpeg, segment);
        }

        return segment;
    }

    private static int After(ReadOnlySpan<byte> jpeg, int segment) =>
        segment + 2 + BinaryPrimitives.ReadUInt16BigEndian(jpeg[(segment + 2)..]);
}
