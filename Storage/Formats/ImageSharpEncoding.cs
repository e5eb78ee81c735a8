using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;

namespace RenderFarm.Storage.Formats;

/// <summary>
/// Encodes 8-bit pixels with ImageSharp. No other part of output names its types, so jobs that need none of these
/// formats never load it.
/// </summary>
internal static class ImageSharpEncoding
{
    // No formats are registered, and a task has one thread.
    private static readonly Configuration Plain = new() { MaxDegreeOfParallelism = 1 };

    public static Blob Jpeg(PackedPixels pixels, int quality, bool halvesChroma) => Encode(pixels, new JpegEncoder
    {
        Quality = quality,
        ColorType = pixels.PixelBytes == 1 ? JpegColorType.Luminance
            : halvesChroma ? JpegColorType.YCbCrRatio420
            : JpegColorType.YCbCrRatio444,
    });

    /// <summary>
    /// Level 2 budgets the blocks' modes, which must fit 512 KiB. Higher levels can pass that unnoticed.
    /// </summary>
    public static Blob LossyWebp(PackedPixels pixels, int quality) => Encode(pixels, new WebpEncoder
    {
        FileFormat = WebpFileFormatType.Lossy,
        Quality = quality,
        Method = WebpEncodingMethod.Level2,
    });

    /// <summary>Here the encoder's quality and method are its effort.</summary>
    public static Blob LosslessWebp(PackedPixels pixels) => Encode(pixels, new WebpEncoder
    {
        FileFormat = WebpFileFormatType.Lossless,
        Quality = 25,
        Method = WebpEncodingMethod.Level2,
        TransparentColorMode = WebpTransparentColorMode.Preserve,
    });

    private static Blob Encode(PackedPixels pixels, IImageEncoder encoder)
    {
        var (width, height) = (pixels.Area.Width, pixels.Area.Height);
        using Image image = pixels.PixelBytes switch
        {
            1 => Image.LoadPixelData<L8>(Plain, pixels.Bytes, width, height),
            2 => Image.LoadPixelData<La16>(Plain, pixels.Bytes, width, height),
            3 => Image.LoadPixelData<Rgb24>(Plain, pixels.Bytes, width, height),
            _ => Image.LoadPixelData<Rgba32>(Plain, pixels.Bytes, width, height),
        };
        using var file = new MemoryStream();
        image.Save(file, encoder);
        return Blob.Copy<byte>(file.GetBuffer().AsSpan(0, (int)file.Length));
    }
}
