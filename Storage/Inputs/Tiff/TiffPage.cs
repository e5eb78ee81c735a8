using RenderFarm.Storage.Formats.Tiff;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>How one page's samples lie in a TIFF. A block is a tile or a strip.</summary>
internal sealed class TiffPage
{
    private const int MostPages = 1 << 16;
    private const int MostSamples = 64;

    private readonly FileReader _file;
    private readonly TiffTags _tags;

    /// <exception cref="InvalidDataException">The page is damaged, or of a kind that is not supported.</exception>
    public TiffPage(FileReader file, TiffTags tags)
    {
        (_file, _tags) = (file, tags);
        var bounds = new Rect(0, 0, ImageHeaders.Side(tags.At(Tag.Width, 0)), ImageHeaders.Side(tags.At(Tag.Height, 0)));
        IsTiled = tags.Count(Tag.TileWidth) > 0;
        var stripRows = tags.Get(Tag.RowsPerStrip, 0) is > 0 and var rows ? Math.Min(rows, bounds.Height) : bounds.Height;
        Blocks = IsTiled
            ? new TileGrid(
                bounds, ImageHeaders.Side(tags.At(Tag.TileWidth, 0)), ImageHeaders.Side(tags.At(Tag.TileHeight, 0)))
            : new TileGrid(bounds, bounds.Width, (int)stripRows);
        Samples = Small(Tag.SamplesPerPixel, 1);
        Bits = Small(Tag.BitsPerSample, 1);
        Compression = (TiffCompression)Small(Tag.Compression, (int)TiffCompression.None);
        Compression = Compression == TiffCompression.OldDeflate ? TiffCompression.Deflate : Compression;
        Colors = (ColorModel)Small(Tag.Photometric, (int)(Samples < 3 ? ColorModel.Gray : ColorModel.Rgb));
        IsFloat = Small(Tag.SampleFormat, 1) == 3;
        IsSigned = Small(Tag.SampleFormat, 1) == 2;
        Planes = Small(Tag.PlanarConfiguration, 1) == 2 ? Samples : 1;
        ColorSamples = Colors switch { ColorModel.Rgb or ColorModel.YCbCr => 3, ColorModel.Cmyk => 4, _ => 1 };

        // An extra sample that is declared to be unspecified is not alpha. Many writers declare nothing.
        HasAlpha = Samples > ColorSamples && Small(Tag.ExtraSamples, 2) != 0;
        IsPremultiplied = HasAlpha && Small(Tag.ExtraSamples, 2) == 1;
        var predicts = Compression is TiffCompression.Lzw or TiffCompression.Deflate;
        IsStreamed = (predicts || Compression is TiffCompression.None or TiffCompression.PackBits)
            && Small(Tag.FillOrder, 1) == 1;
        Predictor = IsStreamed && predicts ? Small(Tag.Predictor, 1) : 1;
        Check();
    }

    public TileGrid Blocks { get; }

    public bool IsTiled { get; }

    public int Samples { get; }

    public int Bits { get; }

    public TiffCompression Compression { get; }

    public ColorModel Colors { get; }

    public int Predictor { get; }

    public bool IsFloat { get; }

    public bool IsSigned { get; }

    /// <summary>1 where a pixel's samples are together. Else each has blocks of its own.</summary>
    public int Planes { get; }

    public int ColorSamples { get; }

    public bool HasAlpha { get; }

    public bool IsPremultiplied { get; }

    /// <summary>Whether blocks are decompressed here a few rows at a time, and not whole by LibTiff.</summary>
    public bool IsStreamed { get; }

    public bool IsBigEndian => IsStreamed && _file.IsBigEndian;

    public int RowBytes => (int)(((long)Blocks.TileWidth * Samples / Planes * Bits + 7) / 8);

    public int Channels => (Colors is ColorModel.Gray or ColorModel.InvertedGray ? 1 : 3) + (HasAlpha ? 1 : 0);

    /// <summary>The smallest sample type that holds every value exactly.</summary>
    public int Depth => IsFloat || IsPremultiplied ? 32
        : Colors == ColorModel.Palette || Bits == 16 ? 16
        : Bits is 1 or 2 or 4 or 8 ? 8 : 32;

    private Tag Offsets => _tags.Count(Tag.TileOffsets) > 0 ? Tag.TileOffsets : Tag.StripOffsets;

    private Tag ByteCounts => _tags.Count(Tag.TileByteCounts) > 0 ? Tag.TileByteCounts : Tag.StripByteCounts;

    /// <summary>Every page's header. A page that cannot be read does not spoil those before it.</summary>
    public static List<PageHeader> ReadHeaders(FileReader file)
    {
        var (headers, seen) = (new List<PageHeader>(), new HashSet<long>());
        var room = file.Length;
        for (long? next = null; next != 0 && headers.Count < MostPages && seen.Add(next ?? 0);)
        {
            var offset = next;
            next = 0;
            try
            {
                var tags = new TiffTags(file, offset);
                seen.Add(tags.Offset);

                // Directories that overlap could make a small file take hours to list.
                room -= tags.Bytes;
                next = room >= 0 ? tags.Next : throw new InvalidDataException("it is damaged: its pages overlap");
                headers.Add(new TiffPage(file, tags).Header());
            }
            catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
            {
                headers.Add(
                    PageHeader.Unreadable(fault is EndOfStreamException ? ImageHeaders.Truncated : fault.Message));
            }
        }

        return headers;
    }

    /// <summary>Where a block's bytes are. A sparse file leaves out blocks of zeros.</summary>
    public (long Start, long Length) RangeOf(long block)
    {
        var start = _tags.At(Offsets, block);
        var length = _tags.Count(ByteCounts) > 0 ? _tags.At(ByteCounts, block) : _file.Length - start;
        _file.Require(start, length);
        return (start, length);
    }

    /// <summary>All reds, then greens, then blues.</summary>
    public float[] Palette()
    {
        var entries = Enumerable.Range(0, 3 << Bits).Select(index => _tags.At(Tag.ColorMap, index)).ToList();

        // Old writers give eight bits where sixteen are due.
        var full = entries.Max() < 256 ? 255f : 65535f;
        return [.. entries.Select(entry => entry / full)];
    }

    private PageHeader Header() => new(InputFormat.Tiff, Blocks.Area.Width, Blocks.Area.Height, Channels, Depth)
    {
        Orientation = _tags.Orientation,
        BlockWidth = Blocks.TileWidth,

        // Uncompressed rows can be found one by one, even in a single strip.
        BlockHeight = IsStreamed && Compression == TiffCompression.None && !IsTiled ? 1 : Blocks.TileHeight,
        HoldsBlocks = !IsStreamed,
        Offset = _tags.Offset,
        SavedWrap = WrapModes.Read(_tags.Text(Tag.WrapModes)),
        Fault = LastBlockFault(),
    };

    /// <summary>Most files that were cut short show it here, before any work is done.</summary>
    private string? LastBlockFault()
    {
        try
        {
            var (start, length) = RangeOf(Blocks.Count * Planes - 1);
            var rawBytes = Compression == TiffCompression.None && length > 0
                ? (long)RowBytes * Blocks[Blocks.Count - 1].Height
                : 0;
            _file.Require(start, rawBytes);
            return null;
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
        {
            return $"it is truncated: it lacks data for the {Blocks.Area.Width}×{Blocks.Area.Height} pixels "
                + "that its header claims";
        }
    }

    private int Small(Tag tag, int fallback) => (int)Math.Min(_tags.Get(tag, fallback), ushort.MaxValue);

    private void Check()
    {
        var sizes = Enumerable.Range(0, (int)Math.Min(_tags.Count(Tag.BitsPerSample), Math.Min(Samples, MostSamples)));
        var unsupported =
            !Enum.IsDefined(Compression) ? $"{CompressionName()} compression"
            : Colors == ColorModel.YCbCr && (Compression != TiffCompression.Jpeg || Planes > 1) ? "YCbCr colour"
            : (int)Colors is 8 or 9 or 10 ? "Lab colour"
            : !Enum.IsDefined(Colors) ? $"colour model {Colors}"
            : Samples < ColorSamples || Samples > MostSamples ? $"{Samples} samples a pixel"
            : sizes.Any(index => _tags.At(Tag.BitsPerSample, index) != Bits) ? "samples of mixed sizes"
            : Small(Tag.SampleFormat, 1) > 4 ? "complex samples"
            : !(IsFloat ? Bits is 16 or 32 or 64 : Bits is (>= 1 and <= 16) or 32) ? $"{Bits}-bit samples"
            : Colors == ColorModel.Palette && (Bits > 16 || IsFloat || IsSigned) ? "such a palette"
            : Predictor > 3 || (Predictor > 1 && Bits % 8 != 0) ? $"predictor {Predictor} on {Bits}-bit samples"
            : null;
        if (unsupported is not null)
        {
            throw new InvalidDataException($"it is a TIFF with {unsupported}, which is not supported");
        }

        // LibTiff allocates whatever a tag claims.
        if (!IsStreamed && _tags.MostValues > _file.Length)
        {
            throw new InvalidDataException($"it is damaged: a TIFF tag claims {_tags.MostValues} values");
        }

        // A tile may overhang its image, but not by so much that its rows are a burden.
        if (Blocks.TileWidth > Blocks.Area.Width + 4096L || Blocks.TileHeight > Blocks.Area.Height + 4096L
            || Math.Max(Blocks.Area.Width, Blocks.Area.Height) > Limits.Highest.Side
            || (long)Blocks.TileWidth * Samples * Bits > 1L << 31)
        {
            throw new InvalidDataException(
                $"its header claims {Blocks.Area.Width}×{Blocks.Area.Height} pixels in blocks of "
                + $"{Blocks.TileWidth}×{Blocks.TileHeight}, more than the limit of what can be read");
        }
    }

    private string CompressionName() => (int)Compression switch
    {
        6 => "old-style JPEG",
        34712 => "JPEG 2000",
        34887 => "LERC",
        34925 => "LZMA",
        50000 => "Zstandard",
        50001 => "WebP",
        _ => $"type {Compression}",
    };
}
