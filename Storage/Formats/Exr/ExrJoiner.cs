using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Exr;

/// <summary>Writes the header, leaves room for the table of blocks, and fills that in when all have come.</summary>
internal sealed class ExrJoiner : IPieceJoiner
{
    private const int Magic = 20000630;
    private const int Version = 2;
    private const byte Zips = 2;
    private const byte Zip = 3;

    private readonly Stream _file;
    private readonly long _table;
    private readonly long[] _offsets;
    private int _joined;

    public ExrJoiner(Stream file, ExrStrips layout)
    {
        _file = file;
        _offsets = new long[ScalarMath.DivideUp(layout.Shape.Height, layout.BlockRows)];
        var window = Bytes(0, 0, layout.Shape.Width - 1, layout.Shape.Height - 1);

        // After its name, a channel has its type (1 is half, 2 float), a hint, and its sampling across and down.
        var channels = layout.ChannelNames.SelectMany(name => Text($"{name}").Concat(Bytes(layout.Depth / 16, 0, 1, 1)));
        file.Write(Bytes(Magic, Version));
        WriteAttribute("channels", "chlist", [.. channels, 0]);
        WriteAttribute("compression", "compression", [layout.BlockRows == 1 ? Zips : Zip]);
        WriteAttribute("dataWindow", "box2i", window);
        WriteAttribute("displayWindow", "box2i", window);
        WriteAttribute("lineOrder", "lineOrder", [0]);
        WriteAttribute("pixelAspectRatio", "float", Bytes(1f));
        WriteAttribute("screenWindowCenter", "v2f", Bytes(0f, 0f));
        WriteAttribute("screenWindowWidth", "float", Bytes(1f));
        file.WriteByte(0);
        _table = file.Position;
        WriteTable();
    }

    public void Append(ReadOnlySpan<byte> piece)
    {
        for (var at = 0; at < piece.Length;)
        {
            _offsets[_joined++] = _file.Position + at;
            at += ExrStrips.BlockHeaderBytes + BinaryPrimitives.ReadInt32LittleEndian(piece[(at + sizeof(int))..]);
        }

        _file.Write(piece);
    }

    public void Finish()
    {
        if (_joined != _offsets.Length)
        {
            throw new InvalidOperationException($"{_joined} of {_offsets.Length} EXR blocks were joined.");
        }

        _file.Position = _table;
        WriteTable();
    }

    private static byte[] Bytes<T>(params ReadOnlySpan<T> values)
        where T : unmanaged => MemoryMarshal.AsBytes(values).ToArray();

    private static byte[] Text(string text) => Encoding.ASCII.GetBytes(text + '\0');

    private void WriteTable() => _file.Write(MemoryMarshal.AsBytes(_offsets.AsSpan()));

    private void WriteAttribute(string name, string type, byte[] value) =>
        _file.Write([.. Text(name), .. Text(type), .. Bytes(value.Length), .. value]);
}
