using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;

namespace RenderFarm.Tests.Inputs;

/// <summary>Whole-number samples that follow from their place, and the plainest way to write them as a PNG.</summary>
internal sealed record MadeImage(int Width, int Height, int Channels, int Bits = 8, int Seed = 0)
{
    public int Full => (1 << Bits) - 1;

    /// <summary>Runs and noise by turns, so that every compression has something to do.</summary>
    public int this[int channel, int x, int y] =>
        (int)((uint)((y % 3 == 0 ? x / 40 : x) * 7919 + y * 104729 + channel * 613 + Seed + 1) * 2654435761u >> 9) & Full;

    public static string Step(string path, string more = "") =>
        $$"""{ "op": "image", "path": {{JsonSerializer.Serialize(path)}}, {{more}} }""";

    public static byte[] Chunk(string type, byte[] data)
    {
        byte[] body = [.. Encoding.ASCII.GetBytes(type), .. data];
        return [.. BigEndian((uint)data.Length), .. body, .. BigEndian(Crc32.HashToUInt32(body))];
    }

    public static byte[] BigEndian(uint value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));

    public float[] Samples() =>
    [
        .. from channel in Enumerable.Range(0, Channels)
           from y in Enumerable.Range(0, Height)
           from x in Enumerable.Range(0, Width)
           select this[channel, x, y] / (float)Full,
    ];

    /// <summary>Values one after another, highest bit first.</summary>
    public byte[] Pack(IEnumerable<int> values) =>
    [
        .. values.SelectMany(value => Enumerable.Range(0, Bits).Select(bit => value >> (Bits - 1 - bit) & 1))
            .Chunk(8).Select(bits => (byte)bits.Select((bit, place) => bit << (7 - place)).Sum()),
    ];

    /// <summary>Rows take the five filters in turn.</summary>
    /// <param name="before">Chunks to put before the pixels.</param>
    public byte[] Png(bool interlaced = false, int chunkBytes = 4096, byte[]? before = null, int? colorType = null)
    {
        int[][] passes = interlaced
            ? [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]]
            : [[0, 0, 1, 1]];
        var data = new MemoryStream();
        using (var deflater = new ZLibStream(data, CompressionLevel.Fastest))
        {
            foreach (var pass in passes.Where(pass => pass[0] < Width))
            {
                byte[]? above = null;
                for (var y = pass[1]; y < Height; y += pass[3])
                {
                    var columns = Enumerable.Range(0, Width).Where(x => x % pass[2] == pass[0]);
                    var row = Pack(
                        columns.SelectMany(x => Enumerable.Range(0, Channels).Select(channel => this[channel, x, y])));
                    deflater.Write([(byte)(y % 5), .. Filtered(y % 5, row, above ?? new byte[row.Length])]);
                    above = row;
                }
            }
        }

        var type = colorType ?? Channels switch { 1 => 0, 2 => 4, 3 => 2, _ => 6 };
        byte[] head =
            [.. BigEndian((uint)Width), .. BigEndian((uint)Height), (byte)Bits, (byte)type, 0, 0, interlaced ? (byte)1 : (byte)0];
        return
        [
            0x89, .. "PNG\r\n\u001a\n"u8, .. Chunk("IHDR", head), .. before ?? [],
            .. data.ToArray().Chunk(chunkBytes).SelectMany(part => Chunk("IDAT", part)), .. Chunk("IEND", []),
        ];
    }

    private IEnumerable<byte> Filtered(int filter, byte[] row, byte[] above) => row.Select((value, index) =>
    {
        var before = index - (Channels * Bits + 7) / 8;
        int left = row.ElementAtOrDefault(before), up = above[index], corner = above.ElementAtOrDefault(before);
        var paeth = new[] { left, up, corner }.MinBy(each => Math.Abs(left + up - corner - each));
        return (byte)(value - new[] { 0, left, up, (left + up) / 2, paeth }[filter]);
    });
}
