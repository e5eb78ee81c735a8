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
}
