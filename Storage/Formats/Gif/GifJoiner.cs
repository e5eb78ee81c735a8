using System.Runtime.InteropServices;

namespace RenderFarm.Storage.Formats.Gif;

/// <summary>Writes a GIF89a that loops forever. The first piece is the palette, and each later one a frame.</summary>
internal sealed class GifJoiner(Stream file, ImageShape shape, FrameRate rate) : IPieceJoiner
{
    private const byte Extension = 0x21;
    private const byte GraphicControl = 0xF9;
    private const byte Application = 0xFF;
    private const byte ImageDescriptor = 0x2C;
    private const byte Trailer = 0x3B;
    private const byte HasTableOf256 = 0xF7;
    private const byte LeavesFrame = 1 << 2;
    private const byte ErasesFrameAndHasClearIndex = 2 << 2 | 1;

    private readonly byte[] _size = [.. Word(shape.Width), .. Word(shape.Height)];
    private long _position = -1;

    public void Append(ReadOnlySpan<byte> piece)
    {
        if (_position < 0)
        {
            WriteHeader(MemoryMarshal.Cast<byte, int>(piece));
        }
        else
        {
            var delay = Word((int)rate.Ticks(_position, 1, ticksPerSecond: 100));
            var flags = shape.HasAlpha ? ErasesFrameAndHasClearIndex : LeavesFrame;
            file.Write([Extension, GraphicControl, 4, flags, .. delay, Palette.ClearIndex, 0]);
            file.Write([ImageDescriptor, 0, 0, 0, 0, .. _size, 0]);
            file.Write(piece);
        }

        _position++;
    }

    public void Finish() => file.WriteByte(Trailer);

    private static byte[] Word(int value) => [(byte)value, (byte)(value >> 8)];

    private void WriteHeader(ReadOnlySpan<int> colors)
    {
        var table = new byte[3 * Palette.MostColors];
        for (var at = 0; at < 3 * colors.Length; at++)
        {
            table[at] = (byte)GifColors.Part(colors[at / 3], at % 3);
        }

        file.Write([.. "GIF89a"u8, .. _size, HasTableOf256, shape.HasAlpha ? Palette.ClearIndex : (byte)0, 0, .. table]);
        file.Write([Extension, Application, 11, .. "NETSCAPE2.0"u8, 3, 1, .. Word(0), 0]);
    }
}
