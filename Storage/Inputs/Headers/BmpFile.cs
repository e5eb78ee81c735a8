namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>The headers of a BMP file, from OS/2's of 12 bytes to Windows' fifth.</summary>
internal static class BmpFile
{
    public static PageHeader ReadHeader(FileReader file)
    {
        var (pixels, headerBytes) = (file.NumberAt(10, 4), file.Number(4));
        if (headerBytes is not (12 or 16 or 40 or 52 or 56 or 64 or 108 or 124))
        {
            throw new InvalidDataException("it is damaged: it has no BMP header");
        }

        // A negative height means that rows run from the top.
        var width = ImageHeaders.Side(headerBytes == 12 ? file.Short() : (int)file.Number(4));
        var height = ImageHeaders.Side(headerBytes == 12 ? file.Short() : Math.Abs((long)(int)file.Number(4)));
        file.Position += 2;
        var bits = file.Short();
        var compression = headerBytes >= 40 ? file.Number(4) : 0;
        var isPlain = compression is 0 or 6 || (compression == 3 && bits != 1);
        var rowBytes = ((long)width * Math.Min(bits, 64) + 31) / 32 * 4;
        var dataBytes = isPlain ? (double)rowBytes * (height - 1) + ((long)width * bits + 7) / 8 : file.Number(4);
        var hasMask = compression == 6 || (headerBytes >= 56 && headerBytes != 64);
        var hasAlpha = bits >= 16 && bits != 24 && hasMask && file.NumberAt(66, 4) != 0;
        return new PageHeader(InputFormat.Bmp, width, height, hasAlpha ? 4 : 3, 8)
        {
            Fault = pixels + dataBytes > file.Length
                ? $"it is truncated: its header claims {width}×{height} pixels"
                : null,
        };
    }
}
