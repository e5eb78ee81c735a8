using System.Numerics;
using System.Xml.Linq;

namespace RenderFarm.Storage.Formats.DeepZoom;

/// <summary>What a descriptor says, and the names that follow from it.</summary>
internal sealed record DeepZoomPyramid(int Width, int Height, string TileExtension)
{
    public string Descriptor => $"""
        <?xml version="1.0" encoding="UTF-8"?>
        <Image xmlns="http://schemas.microsoft.com/deepzoom/2008"
          Format="{TileExtension}" Overlap="0" TileSize="{LevelLayout.TileSide}">
          <Size Width="{Width}" Height="{Height}"/>
        </Image>

        """;

    /// <summary>The folder of a descriptor's tiles, with a slash at its end.</summary>
    public static string FolderOf(string descriptor) => $"{descriptor[..descriptor.LastIndexOf('.')]}_files/";

    /// <param name="level">0 for the level of one pixel.</param>
    public string TileName(int level, Rect tile) =>
        $"{level}/{tile.X / LevelLayout.TileSide}_{tile.Y / LevelLayout.TileSide}.{TileExtension}";

    /// <summary>The name of every tile, from the whole image down.</summary>
    public IEnumerable<string> TileNames()
    {
        var (width, height) = (Width, Height);
        var top = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Math.Max(Width, Height)));
        for (var level = top; level >= 0; level--, width = (width + 1) / 2, height = (height + 1) / 2)
        {
            var tiles = LevelLayout.TilesOf(new Rect(0, 0, width, height));
            for (var index = 0L; index < tiles.Count; index++)
            {
                yield return TileName(level, tiles[index]);
            }
        }
    }

    /// <summary>Reads what <see cref="Descriptor"/> wrote.</summary>
    public static DeepZoomPyramid Parse(string descriptor)
    {
        var image = XElement.Parse(descriptor);
        var size = image.Elements().First();
        var format = image.Attribute("Format")?.Value ?? "";
        return new((int?)size.Attribute("Width") ?? 0, (int?)size.Attribute("Height") ?? 0, format);
    }
}
