using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>The chunks of a PNG file: a length, a type, the data, and a checksum of the last two.</summary>
internal static class PngFile
{
    private const int FirstChunk = 8;
    private const int MostExifBytes = 1 << 16;

    /// <summary>The left, top and steps of the seven interlaced passes.</summary>
    private static readonly int[][] Adam7 =
        [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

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
            Orientation = (exif ?? TrailingExif(file)) is { } found ? ImageHeaders.Orientation(found) : 1,
        };
    }

    /// <summary>Checks the checksums of the chunks that matter, and that the pixel data is all there.</summary>
    public static void CheckWhole(FileReader file)
    {
        var head = ReadHead(file);
        var data = new List<Chunk>();
        foreach (var chunk in Chunks(file).Where(chunk => char.IsUpper(chunk.Type[0])))
        {
            CheckSum(file, chunk);
            data.AddRange(chunk.Type == "IDAT" ? [chunk] : []);
        }

        if (data.Count == 0)
        {
            throw new InvalidDataException("it is damaged: it has no pixel data");
        }

        using var inflater = new ZLibStream(
            new FileRanges(file.File, [.. data.Select(chunk => (chunk.Start, chunk.Length))]), CompressionMode.Decompress);
        var expected = head.FilteredBytes;
        try
        {
            if (ReadOnlyStream.Skip(inflater, expected + 1) < expected)
            {
                throw new EndOfStreamException();
            }
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException("it is damaged: its pixel data does not decompress");
        }
    }

    private static Head ReadHead(FileReader file)
    {
        var chunk = Chunks(file).FirstOrDefault();
        if (chunk is not { Type: "IHDR", Length: 13 })
        {
            throw new InvalidDataException("it is damaged: it does not start with a PNG header");
        }

        CheckSum(file, chunk);
        var (width, height) = (ImageHeaders.Side(file.NumberAt(chunk.Start, 4)), ImageHeaders.Side(file.Number(4)));
        var head = new Head(width, height, file.Byte(), file.Byte(), file.NumberAt(chunk.Start + 12, 1) != 0);
        return head is { ColorType: 0 or 3, Bits: 1 or 2 or 4 or 8 } or { ColorType: 0 or 2 or 4 or 6, Bits: 8 or 16 }
            ? head
            : throw new InvalidDataException($"it is damaged: PNG has no colour type {head.ColorType} of {head.Bits} bits");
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

    private sealed record Head(int Width, int Height, int Bits, int ColorType, bool IsInterlaced)
    {
        /// <summary>The length of the inflated data, in which each row starts with its filter's number.</summary>
        public long FilteredBytes => (IsInterlaced ? Adam7 : [[0, 0, 1, 1]]).Sum(pass =>
        {
            var columns = ((long)Width - pass[0] + pass[2] - 1) / pass[2];
            var rows = ((long)Height - pass[1] + pass[3] - 1) / pass[3];
            var samples = ColorType switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };
            return columns == 0 ? 0 : rows * (1 + (columns * samples * Bits + 7) / 8);
        });
    }
}
