using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Png;

/// <param name="Data">Where the pieces of the compressed pixels are.</param>
/// <param name="Transparency">The palette's alpha, or else the colour that is clear.</param>
internal sealed record PngContent((long Start, long Length)[] Data, byte[]? Palette, byte[] Transparency);

/// <summary>The chunks of a PNG file: a length, a type, the data, and a checksum of the last two.</summary>
internal static class PngFile
{
    private const int FirstChunk = 8;
    private const int MostExifBytes = 1 << 16;

    public static PageHeader ReadHeader(FileReader file)
    {
        var head = ReadHead(file);
        var (hasKey, exif) = (false, (byte[]?)null);
        foreach (var chunk in Chunks(file).TakeWhile(chunk => chunk.Type != "IDAT"))
        {
            hasKey |= chunk.Type == "tRNS";
            exif = chunk.Type == "eXIf" ? file.Bytes(Math.Min(chunk.Length, MostExifBytes)) : exif;
        }

        var channels = ((head.ColorType & 2) == 0 ? 1 : 3) + (hasKey || (head.ColorType & 4) != 0 ? 1 : 0);
        return new PageHeader(InputFormat.Png, head.Width, head.Height, channels, Math.Max(8, head.Bits))
        {
            HoldsBlocks = head.IsInterlaced,
            Orientation = (exif ?? TrailingExif(file)) is { } found ? ImageHeaders.Orientation(found) : 1,
        };
    }

    /// <summary>Follows the file to its end, and checks the chunks that pixels depend on.</summary>
    public static PngContent ReadContent(FileReader file)
    {
        var (data, palette, transparency) = (new List<(long, long)>(), (byte[]?)null, Array.Empty<byte>());
        foreach (var chunk in Chunks(file).Where(chunk => chunk.Type is "IDAT" or "PLTE" or "tRNS"))
        {
            palette = chunk.Type == "PLTE" ? file.Bytes(Math.Min(chunk.Length, 3 * 256)) : palette;
            transparency = chunk.Type == "tRNS" ? file.Bytes(Math.Min(chunk.Length, 256)) : transparency;
            data.AddRange(chunk.Type == "IDAT" ? [(chunk.Start, chunk.Length)] : []);
            CheckSum(file, chunk);
        }

        return data.Count > 0
            ? new PngContent([.. data], palette, transparency)
            : throw new InvalidDataException("it is damaged: it has no pixel data");
    }

    public static PngHead ReadHead(FileReader file)
    {
        var chunk = Chunks(file).FirstOrDefault();
        if (chunk is not { Type: "IHDR", Length: 13 })
        {
            throw new InvalidDataException("it is damaged: it does not start with a PNG header");
        }

        CheckSum(file, chunk);
        var (width, height) = (ImageHeaders.Side(file.NumberAt(chunk.Start, 4)), ImageHeaders.Side(file.Number(4)));
        var head = new PngHead(width, height, file.Byte(), file.Byte(), file.NumberAt(chunk.Start + 12, 1) != 0);
        return head is { ColorType: 0 or 3, Bits: 1 or 2 or 4 or 8 } or { ColorType: 0 or 2 or 4 or 6, Bits: 8 or 16 }
            ? head
            : throw new InvalidDataException(
                $"it is damaged: PNG has no colour type {head.ColorType} of {head.Bits} bits");
    }

    /// <summary>The chunks before IEND. The reader is at each one's data.</summary>
    private static IEnumerable<Chunk> Chunks(FileReader file)
    {
        file.IsBigEndian = true;
        for (long position = FirstChunk; ;)
        {
            var length = file.NumberAt(position, 4);
            var chunk = new Chunk(Encoding.Latin1.GetString(file.Ahead(4)), position + 8, length);
            if (chunk.Type == "IEND")
            {
                yield break;
            }

            position = chunk.Start + length + 4;
            yield return chunk;
        }
    }

    private static void CheckSum(FileReader file, Chunk chunk)
    {
        var sum = new Crc32();
        var end = chunk.Start + chunk.Length;
        for (file.Position = chunk.Start - 4; file.Position < end;)
        {
            sum.Append(file.Ahead((int)Math.Min(file.Peek().Length, end - file.Position)));
        }

        if (file.Number(4) != sum.GetCurrentHashAsUInt32())
        {
            throw new InvalidDataException($"it is damaged: the checksum of its {chunk.Type} chunk is wrong");
        }
    }

    /// <summary>Some writers put EXIF after the pixels. Looking from the end saves reading through those.</summary>
    private static byte[]? TrailingExif(FileReader file)
    {
        file.Position = Math.Max(0, file.Length - 2 * MostExifBytes);
        var tail = file.Bytes(file.Length - file.Position).AsSpan();
        var type = tail.LastIndexOf("eXIf"u8);
        var length = type >= 4 ? BinaryPrimitives.ReadUInt32BigEndian(tail[(type - 4)..]) : uint.MaxValue;
        if (type + 8L + length > tail.Length)
        {
            return null;
        }

        var chunk = tail.Slice(type, 4 + (int)length);
        var isWhole = Crc32.HashToUInt32(chunk) == BinaryPrimitives.ReadUInt32BigEndian(tail[(type + chunk.Length)..]);
        return isWhole ? chunk[4..].ToArray() : null;
    }

    private sealed record Chunk(string Type, long Start, long Length);
}
