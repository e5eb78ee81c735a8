using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace RenderFarm.Tests.Fixtures;

/// <summary>Reads the files that RenderFarm writes, with other people's decoders.</summary>
internal static class ImageFile
{
    /// <summary>A PNG or a tiled TIFF. Integer samples run from 0 to 1, and floats are as stored.</summary>
    public static Tile Read(string path)
    {
        using var file = File.OpenRead(path);
        return Read(file);
    }

    public static Tile Read(Stream file)
    {
        file.Position = 0;
        var isTiff = file.ReadByte() == 'I';
        file.Position = 0;
        return isTiff ? ReadTiff(file) : ReadPng(file);
    }

    /// <summary>Disposing the result closes the stream.</summary>
    public static Tiff OpenTiff(Stream file) =>
        Tiff.ClientOpen("image", "r", file, new TiffStream()) ?? throw new InvalidDataException("Not a TIFF.");

    private static Tile ReadPng(Stream file)
    {
        using var image = Image.Load<Rgba64>(file, new PngDecoder());
        int[] kept = image.Metadata.GetPngMetadata().ColorType switch
        {
            PngColorType.Grayscale => [0],
            PngColorType.GrayscaleWithAlpha => [0, 3],
            PngColorType.Rgb => [0, 1, 2],
            _ => [0, 1, 2, 3],
        };
        var rgba = new ushort[image.Width * image.Height * 4];
        image.CopyPixelDataTo(MemoryMarshal.AsBytes(rgba.AsSpan()));
        var tile = Tile.Rent(new Rect(0, 0, image.Width, image.Height), kept.Length);
        Fill(tile, tile.Area, (channel, x, y) => rgba[(y * tile.Width + x) * 4 + kept[channel]] / 65535f);
        return tile;
    }

    private static Tile ReadTiff(Stream file)
    {
        using var tiff = OpenTiff(file);
        var bounds = new Rect(0, 0, Number(TiffTag.IMAGEWIDTH), Number(TiffTag.IMAGELENGTH));
        var grid = new TileGrid(bounds, Number(TiffTag.TILEWIDTH), Number(TiffTag.TILELENGTH));
        var depth = Number(TiffTag.BITSPERSAMPLE);
        var tile = Tile.Rent(bounds, Number(TiffTag.SAMPLESPERPIXEL));
        var bytes = new byte[tiff.TileSize()];
        for (var index = 0; index < grid.Count; index++)
        {
            if (tiff.ReadEncodedTile(index, bytes, 0, bytes.Length) != bytes.Length)
            {
                throw new InvalidDataException($"Tile {index} cannot be decoded.");
            }

            Fill(tile, grid[index], (channel, x, y) => Sample((y * grid.TileWidth + x) * tile.Channels + channel));
        }

        return tile;

        int Number(TiffTag tag) => tiff.GetField(tag)[0].ToInt();

        float Sample(int index) => depth switch
        {
            8 => bytes[index] / 255f,
            16 => BitConverter.ToUInt16(bytes, 2 * index) / 65535f,
            _ => BitConverter.ToSingle(bytes, 4 * index),
        };
    }

    /// <param name="sample">Takes a channel, and x and y from the part's corner.</param>
    private static void Fill(Tile tile, Rect part, Func<int, int, int, float> sample)
    {
        for (var channel = 0; channel < tile.Channels; channel++)
        {
            for (var y = 0; y < part.Height; y++)
            {
                var row = tile.Row(channel, part.Y + y).Slice(part.X, part.Width);
                for (var x = 0; x < row.Length; x++)
                {
                    row[x] = sample(channel, x, y);
                }
            }
        }
    }
}
