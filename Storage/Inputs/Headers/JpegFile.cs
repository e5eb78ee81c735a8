namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>The marked segments of a JPEG file.</summary>
internal static class JpegFile
{
    private const int App1 = 0xE1;
    private const int StartOfScan = 0xDA;
    private const int EndOfImage = 0xD9;

    public static PageHeader ReadHeader(FileReader file)
    {
        var (page, orientation) = ((PageHeader?)null, (int?)null);
        foreach (var (marker, length) in Segments(file).TakeWhile(segment => segment.Marker != StartOfScan))
        {
            if (marker == App1 && file.Bytes(length) is var content && content.AsSpan().StartsWith("Exif\0"u8))
            {
                orientation ??= ImageHeaders.Orientation(content);
            }
            else if (marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC))
            {
                page = page is null
                    ? ReadFrame(file, marker)
                    : throw new InvalidDataException("it is damaged: it has two frames");
            }
        }

        return page is null
            ? throw new InvalidDataException("it is damaged: it has no JPEG frame header")
            : page with { Orientation = orientation ?? 1 };
    }

    public static void CheckWhole(FileReader file)
    {
        if (!Segments(file).ToList().Exists(segment => segment.Marker == StartOfScan))
        {
            throw new InvalidDataException("it is damaged: it has no pixel data");
        }
    }

    private static PageHeader ReadFrame(FileReader file, int marker)
    {
        var bits = file.Byte();
        if (marker > 0xC2 || bits != 8)
        {
            var kind = marker > 0xC8 ? "arithmetic-coded" : marker > 0xC2 ? "lossless or hierarchical" : $"{bits}-bit";
            throw new InvalidDataException($"it is {kind} JPEG, which is not supported");
        }

        var (height, width) = (ImageHeaders.Side(file.Short()), ImageHeaders.Side(file.Short()));
        return new PageHeader(InputFormat.Jpeg, width, height, file.Byte() == 1 ? 1 : 3, 8);
    }

    /// <summary>The segments up to the end of the image. The reader is at each one's content.</summary>
    private static IEnumerable<(int Marker, int Length)> Segments(FileReader file)
    {
        (file.IsBigEndian, file.Position) = (true, 2);
        while (NextMarker(file) is not EndOfImage and var marker)
        {
            var length = Math.Max(0, file.Short() - 2);
            var next = file.Position + length;
            yield return (marker, length);
            file.Position = next;
        }
    }

    /// <summary>Passes over coded data, in which 0xFF is followed by zero or by a restart marker.</summary>
    private static int NextMarker(FileReader file)
    {
        while (true)
        {
            var ahead = file.Peek();
            var found = ahead.IndexOf((byte)0xFF);
            file.Position += found < 0 ? ahead.Length : found + 1;
            if (found >= 0 && file.Peek()[0] is not (0 or 1 or 0xFF or (>= 0xD0 and <= 0xD8)))
            {
                return file.Byte();
            }
        }
    }
}
