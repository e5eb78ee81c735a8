using System.Runtime.InteropServices;
using RenderFarm.Storage.Inputs.Headers;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Advanced;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Gif;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.Metadata;
using SixLabors.ImageSharp.PixelFormats;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>
/// Decodes JPEG, WebP, GIF and BMP with ImageSharp. It is handed one decoder and no formats, so that a file cannot choose
/// another. No other reader names the library, so it loads only for a job that needs it.
/// </summary>
internal static class WholeFileDecoder
{
    public static void Decode(Stream file, ChunkWriter writer)
    {
        // The library makes up the pixels that a truncated file lacks. WebP and BMP state their lengths in their headers.
        if (writer.Page.Format == InputFormat.Jpeg)
        {
            JpegFile.CheckWhole(new FileReader(file));
        }
        else if (writer.Page.Format == InputFormat.Gif)
        {
            GifFile.CheckWhole(new FileReader(file));
        }

        Action<Stream, ChunkWriter> decode = writer.Page.Channels switch
        {
            1 => Decode<L8>,
            3 => Decode<Rgb24>,
            _ => Decode<Rgba32>,
        };
        decode(file, writer);
    }

    private static void Decode<TPixel>(Stream file, ChunkWriter writer)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        var page = writer.Page;
        using var image = Load<TPixel>(file, page.Format);
        if (image.Width != page.Width || image.Height != page.Height)
        {
            throw new InvalidDataException("it is damaged: its headers disagree about its size");
        }

        var picker = new ChannelPicker(page.Channels, page.Depth / 8, isBigEndian: false);
        for (var y = 0; y < page.Height; y++)
        {
            var pixels = MemoryMarshal.AsBytes(image.DangerousGetPixelRowMemory(y).Span);
            for (var channel = 0; channel < page.Channels; channel++)
            {
                picker.Pick(pixels, channel, writer.Row(channel, y));
            }

            writer.EndRow(y);
        }
    }

    private static Image<TPixel> Load<TPixel>(Stream file, InputFormat format)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        IImageDecoder decoder = format switch
        {
            InputFormat.Jpeg => new JpegDecoder { IgnoreMetadata = true },
            InputFormat.WebP => new WebpDecoder { IgnoreMetadata = true },
            InputFormat.Gif => new GifDecoder { IgnoreMetadata = true, DecodingMode = FrameDecodingMode.First },
            _ => new BmpDecoder(),
        };
        try
        {
            file.Position = 0;
            return decoder.Decode<TPixel>(new Configuration { MaxDegreeOfParallelism = 1 }, file, CancellationToken.None);
        }
        catch (Exception fault) when (fault is EndOfStreamException or not (IOException or OutOfMemoryException))
        {
            // Damage surfaces as any exception at all, and only the library's own have a message for users.
            var detail = fault is ImageFormatException or NotSupportedException ? $": {fault.Message}" : "";
            throw new InvalidDataException($"its {format.ToString().ToUpperInvariant()} data is damaged{detail}", fault);
        }
    }
}
