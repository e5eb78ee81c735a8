namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>The blocks of a GIF file, as far as its first picture.</summary>
internal static class GifFile
{
    private const int Extension = 0x21;
    private const int Picture = 0x2C;
    private const int GraphicControl = 0xF9;

    /// <summary>Leaves the reader at the first picture's pixel data.</summary>
    public static PageHeader ReadHeader(FileReader file)
    {
        var (width, height) = (ImageHeaders.Side(file.NumberAt(6, 2)), ImageHeaders.Side(file.Short()));
        var flags = file.Byte();
        file.Position += 2 + PaletteBytes(flags);
        var isClear = false;
        for (int block; (block = file.Byte()) != Picture; SkipData(file))
        {
            if (block != Extension)
            {
                throw new InvalidDataException("it is damaged: it has no GIF picture");
            }

            if (file.Byte() == GraphicControl)
            {
                isClear = (file.Ahead(2)[1] & 1) != 0;
                file.Position -= 2;
            }
        }

        // What the picture leaves of the screen is clear too.
        var area = new Rect(file.Short(), file.Short(), file.Short(), file.Short());
        flags = file.Byte();
        file.Position += PaletteBytes(flags) + 1;
        return new PageHeader(
            InputFormat.Gif, width, height, isClear || !area.Contains(new Rect(0, 0, width, height)) ? 4 : 3, 8);
    }

    public static void CheckWhole(FileReader file)
    {
        ReadHeader(file);
        SkipData(file);
    }

    private static int PaletteBytes(int flags) => (flags & 0x80) == 0 ? 0 : 6 << (flags & 7);

    private static void SkipData(FileReader file)
    {
        while (file.Byte() is > 0 and var length)
        {
            file.Position += length;
        }
    }
}
