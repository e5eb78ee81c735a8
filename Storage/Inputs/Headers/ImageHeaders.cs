using RenderFarm.Storage.Inputs.Png;
using RenderFarm.Storage.Inputs.Tiff;

namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>Tells a file's format by its content, and reads its size without allocating by it.</summary>
internal static class ImageHeaders
{
    public const string Truncated = "it is truncated: the file ends before its content does";

    private const string Readable = "PNG, JPEG, TIFF, WebP, GIF or BMP";

    /// <summary>At least one page. What is wrong with the file is the fault of that page.</summary>
    public static PageHeader[] Read(Stream file, Limits limits)
    {
        try
        {
            var pages = Pages(new FileReader(file));
            return [.. pages.Select(page => page with { Fault = page.Fault ?? Excess(page, limits) })];
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
        {
            return [PageHeader.Unreadable(fault is EndOfStreamException ? Truncated : fault.Message)];
        }
    }

    /// <summary>A side as a header states it.</summary>
    public static int Side(long pixels) => pixels is > 0 and <= int.MaxValue
        ? (int)pixels
        : throw new InvalidDataException($"it is damaged: its header claims a side of {pixels} pixels");

    /// <summary>The orientation in EXIF data. Damaged metadata is no reason to refuse a picture.</summary>
    public static int Orientation(byte[] exif)
    {
        try
        {
            var start = exif.AsSpan().StartsWith("Exif\0\0"u8) ? 6 : 0;
            var reader = new FileReader(new MemoryStream(exif, start, exif.Length - start));
            return new TiffTags(reader).Orientation;
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
        {
            return 1;
        }
    }

    private static List<PageHeader> Pages(FileReader file) => file.Length == 0
        ? throw new InvalidDataException("it is empty, or not a regular file")
        : file.Bytes(Math.Min(file.Length, 16)) switch
        {
            [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10, ..] => [PngFile.ReadHeader(file)],
            [0xFF, 0xD8, 0xFF, ..] => [JpegFile.ReadHeader(file)],
            [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] =>
                TiffPage.ReadHeaders(file),
            var start when start.AsSpan().StartsWith("RIFF"u8) && Has(start, 8, "WEBP"u8) => [WebPFile.ReadHeader(file)],
            var start when start.AsSpan().StartsWith("GIF8"u8) => [GifFile.ReadHeader(file)],
            [(byte)'B', (byte)'M', ..] => [BmpFile.ReadHeader(file)],
            var start => throw new InvalidDataException(Unknown(start)),
        };

    private static string Unknown(byte[] start)
    {
        var format = Has(start, 4, "ftypavi"u8) ? "AVIF"
            : Has(start, 4, "ftyphe"u8) || Has(start, 4, "ftypmif1"u8) || Has(start, 4, "ftypmsf1"u8) ? "HEIC"
            : Has(start, 4, "ftyp"u8) ? "video"
            : Has(start, 4, "JXL "u8) || start is [0xFF, 0x0A, ..] ? "JPEG XL"
            : Has(start, 4, "jP  "u8) ? "JPEG 2000"
            : start is [0x76, 0x2F, 0x31, 0x01, ..] ? "OpenEXR"
            : Has(start, 0, "8BPS"u8) ? "Photoshop"
            : Has(start, 0, "%PDF"u8) ? "PDF"
            : Has(start, 0, "<"u8) ? "SVG, XML or HTML"
            : null;
        return format is not null ? $"it is {format}, which is not supported; convert it to {Readable}"
            : Has(start, 1, "PNG"u8) || start.AsSpan().IndexOf("IHDR"u8) >= 0 ? "its PNG signature is damaged"
            : $"it is not {Readable}";
    }

    private static bool Has(byte[] start, int offset, ReadOnlySpan<byte> text) =>
        start.Length >= offset && start.AsSpan(offset).StartsWith(text);

    private static string? Excess(PageHeader page, Limits limits)
    {
        var claim = $"its header claims {page.Width}×{page.Height} pixels, more than the limit of";
        var isLimited = page.HoldsBlocks || page.Format != InputFormat.Tiff;
        return isLimited && (long)page.BlockWidth * page.BlockHeight > limits.DecodedPixels
            ? $"{claim} {limits.DecodedPixels} for an image that is not a streamed TIFF"
            : Math.Max(page.Width, page.Height) > limits.Side ? $"{claim} {limits.Side} a side"
            : (long)page.Width * page.Height > limits.Pixels ? $"{claim} {limits.Pixels} a frame"
            : null;
    }
}
