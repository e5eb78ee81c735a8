namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>The RIFF chunks of a WebP file.</summary>
internal static class WebPFile
{
    private const int MostExifBytes = 1 << 16;

    public static PageHeader ReadHeader(FileReader file)
    {
        var end = 8 + file.NumberAt(4, 4);
        file.Require(0, end);
        var (page, hasAlpha, orientation) = ((PageHeader?)null, false, 1);
        for (long position = 12, length; position + 8 <= end; position += 8 + length + length % 2)
        {
            file.Position = position;
            var type = System.Text.Encoding.Latin1.GetString(file.Ahead(4));
            length = file.Number(4);
            file.Require(file.Position, length);
            switch (type)
            {
                case "ANIM":
                    throw new InvalidDataException(
                        "it is an animated WebP, which is not supported; save its frames as a sequence");
                case "ALPH":
                    hasAlpha = true;
                    break;
                case "EXIF":
                    orientation = ImageHeaders.Orientation(file.Bytes(Math.Min(length, MostExifBytes)));
                    break;
                case "VP8 ":
                    var sides = file.NumberAt(position + 14, 4);
                    page ??= Page(sides & 0x3FFF, sides >> 16 & 0x3FFF);
                    break;
                case "VP8L":
                    var bits = file.NumberAt(position + 9, 4);
                    page ??= Page((bits & 0x3FFF) + 1, (bits >> 14 & 0x3FFF) + 1);
                    hasAlpha |= (bits >> 28 & 1) != 0;
                    break;
            }
        }

        return page is null
            ? throw new InvalidDataException("it is damaged: it has no WebP picture")
            : page with { Channels = hasAlpha ? 4 : 3, Orientation = orientation };
    }

    private static PageHeader Page(long width, long height) =>
        new(InputFormat.WebP, ImageHeaders.Side(width), ImageHeaders.Side(height), 3, 8);
}
