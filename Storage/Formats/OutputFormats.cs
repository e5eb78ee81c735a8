namespace RenderFarm.Storage.Formats;

/// <summary>The formats that jobs can write, by extension.</summary>
internal static class OutputFormats
{
    public static IReadOnlyList<RasterFormat> All { get; } = [new PngFormat(), new TiffFormat()];

    public static RasterFormat? Find(string extension) =>
        All.FirstOrDefault(format => format.Extensions.Contains(extension, StringComparer.OrdinalIgnoreCase));
}
