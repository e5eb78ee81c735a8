using System.Buffers.Binary;

namespace RenderFarm.Storage.Formats.Tiff;

/// <summary>A page's tags, little-endian, with room left for the tables that say where its tiles are.</summary>
/// <param name="Offsets">The position of the table of tile offsets.</param>
/// <param name="ByteCounts">The position of the table of tile lengths.</param>
/// <param name="Link">The position of the pointer to the next page's directory, which is left at 0.</param>
/// <param name="End">Where the tiles can start.</param>
internal sealed record TiffDirectory(long Offsets, long ByteCounts, long Link, long End)
{
    /// <summary>More than the file's header and a directory take, without the tables.</summary>
    public const int MostFixedBytes = 512;

    private const int Ascii = 1;
    private const int Short = 2;
    private const int Long = 4;
    private const int Long8 = 8;

    /// <summary>The bytes in an offset, and in each entry of the two tables.</summary>
    public static int WordBytes(bool big) => big ? Long8 : Long;

    /// <summary>Writes a header that says that the first directory follows it.</summary>
    public static void WriteFileHeader(Stream file, bool big) => file.Write(big
        ? [0x49, 0x49, 43, 0, 8, 0, 0, 0, 16, 0, 0, 0, 0, 0, 0, 0]
        : [0x49, 0x49, 42, 0, 8, 0, 0, 0]);

    /// <summary>Writes a directory at the stream's position, which must be even.</summary>
    public static TiffDirectory Write(Stream file, TiffLayout page)
    {
        var word = WordBytes(page.IsBig);
        var fields = Fields(page);
        var countBytes = page.IsBig ? Long8 : Short;
        var entryBytes = 2 * Short + 2 * word;
        var entry = file.Position + countBytes;
        var end = entry + fields.Length * entryBytes + word;
        var (offsets, byteCounts) = (0L, 0L);
        WriteNumber(file, fields.Length, countBytes);
        foreach (var (tag, bytes, count, value, text) in fields)
        {
            // Values that fit in the entry lie there. Others follow the directory.
            var isInside = count * bytes <= word;
            var place = isInside ? entry + entryBytes - word : end;
            end += isInside ? 0 : count * bytes;
            file.Position = entry;
            entry += entryBytes;
            WriteNumber(file, (int)tag, Short);
            WriteNumber(file, bytes switch { Ascii => 2, Short => 3, Long => 4, _ => 16 }, Short);
            WriteNumber(file, count, word);
            WriteNumber(file, isInside ? 0 : place, word);

            file.Position = place;
            offsets = tag == Tag.TileOffsets ? place : offsets;
            byteCounts = tag == Tag.TileByteCounts ? place : byteCounts;
            file.Write(text);
            for (var index = 0; value is not null && index < count; index++)
            {
                WriteNumber(file, value.Value, bytes);
            }
        }

        file.Position = entry;
        WriteNumber(file, 0, word);
        return new TiffDirectory(offsets, byteCounts, entry, end);
    }

    public static void WriteNumber(Stream file, long value, int bytes)
    {
        Span<byte> number = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(number, value);
        file.Write(number[..bytes]);
    }

    private static Field[] Fields(TiffLayout page)
    {
        const int Interleaved = 1, StraightAlpha = 2;
        const int Differences = 2, FloatDifferences = 3, Unsigned = 1, Float = 3;
        var isFloat = page.Depth == 32;
        Field[] alpha = page.Channels is 2 or 4 ? [new(Tag.ExtraSamples, Short, 1, StraightAlpha)] : [];
        Field[] wrap = page.SavedWrap is { } saved && WrapModes.Write(saved) is var text
            ? [new(Tag.WrapModes, Ascii, text.Length, null, text)]
            : [];
        return
        [
            new(Tag.Width, Long, 1, page.Tiles.Area.Width),
            new(Tag.Height, Long, 1, page.Tiles.Area.Height),
            new(Tag.BitsPerSample, Short, page.Channels, page.Depth),
            new(Tag.Compression, Short, 1, (int)TiffCompression.Deflate),
            new(Tag.Photometric, Short, 1, (int)(page.Channels < 3 ? ColorModel.Gray : ColorModel.Rgb)),
            new(Tag.SamplesPerPixel, Short, 1, page.Channels),
            new(Tag.PlanarConfiguration, Short, 1, Interleaved),
            new(Tag.Predictor, Short, 1, isFloat ? FloatDifferences : Differences),
            new(Tag.TileWidth, Short, 1, page.Tiles.TileWidth),
            new(Tag.TileHeight, Short, 1, page.Tiles.TileHeight),
            new(Tag.TileOffsets, WordBytes(page.IsBig), page.Tiles.Count, null),
            new(Tag.TileByteCounts, WordBytes(page.IsBig), page.Tiles.Count, null),
            .. alpha,
            new(Tag.SampleFormat, Short, page.Channels, isFloat ? Float : Unsigned),
            .. wrap,
        ];
    }

    /// <summary>A tag that holds one value so many times, a text, or a table that is filled in later.</summary>
    private readonly record struct Field(Tag Tag, int Bytes, long Count, int? Value, byte[]? Text = null);
}
