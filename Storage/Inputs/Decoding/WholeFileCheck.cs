using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>ImageSharp makes up the pixels that a truncated file lacks, so each file is first followed to its end.</summary>
internal static class WholeFileCheck
{
    public static void Run(Stream file, InputFormat format)
    {
        // The headers of WebP and BMP state their length, which was checked when the job was planned.
        Action<FileReader>? check = format switch
        {
            InputFormat.Png => PngFile.CheckWhole,
            InputFormat.Jpeg => JpegFile.CheckWhole,
            InputFormat.Gif => GifFile.CheckWhole,
            _ => null,
        };
        check?.Invoke(new FileReader(file));
    }
}
