namespace RenderFarm.Storage.Formats;

/// <summary>The formats that jobs can write, by extension.</summary>
internal static class OutputFormats
{
    public static IReadOnlyList<OutputFormat> All { get; } =
    [
        new PngFormat(),
        new TiffFormat(),
        new SvgFormat(),
        new ExrFormat(),
        new R16Format(),
        new JpegFormat(),
        new WebpFormat(),
        new DeepZoomFormat(),
        new GifFormat(),
        new ApngFormat(),
        new Mp4Format(),
        new WebmFormat(),
        new StatisticsFormat(),
    ];

    public static OutputFormat? Find(string extension) =>
        All.FirstOrDefault(format => format.Extensions.Contains(extension, StringComparer.OrdinalIgnoreCase));
}
