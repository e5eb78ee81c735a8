using System.Runtime.InteropServices;

namespace RenderFarm.Storage.Thumbnails;

/// <summary>
/// A thumbnail is a BMP of 16 bits a pixel, at most 32 KiB, in which what has not been rendered yet is clear. Every
/// pixel has a fixed place in the file, so joining workers' patches is only copying. A patch is six 16-bit numbers (the
/// thumbnail's size, and its own place and size) and then its pixels.
/// </summary>
internal static class Thumbnail
{
    public const string MediaType = "image/bmp";

    private const int PatchHeader = 6;
    private const int FileHeaderBytes = 14;
    private const int InfoHeaderBytes = 108;
    private const int HeaderBytes = FileHeaderBytes + InfoHeaderBytes;

    /// <param name="pixels">To be filled: one bit of alpha, then five each of red, green and blue.</param>
    public static Blob RentPatch(int width, int height, Rect place, out Span<ushort> pixels)
    {
        var patch = Blob.Rent<ushort>(PatchHeader + place.Pixels);
        ReadOnlySpan<int> header = [width, height, place.X, place.Y, place.Width, place.Height];
        for (var index = 0; index < PatchHeader; index++)
        {
            patch.As<ushort>()[index] = (ushort)header[index];
        }

        pixels = patch.As<ushort>()[PatchHeader..];
        return patch;
    }

    /// <summary>Copies a patch into a thumbnail, or into a clear one where there is none yet.</summary>
    public static byte[] Paste(byte[]? thumbnail, Blob patch)
    {
        var words = patch.As<ushort>();
        var (width, height, place) = (words[0], words[1], new Rect(words[2], words[3], words[4], words[5]));

        // Rows are padded to four bytes.
        var stride = width + width % 2;
        thumbnail ??= Clear(width, height, stride * height * sizeof(ushort));
        var pixels = MemoryMarshal.Cast<byte, ushort>(thumbnail.AsSpan(HeaderBytes));
        for (var row = 0; row < place.Height; row++)
        {
            words.Slice(PatchHeader + row * place.Width, place.Width).CopyTo(pixels[((place.Y + row) * stride + place.X)..]);
        }

        return thumbnail;
    }

    private static byte[] Clear(int width, int height, int pixelBytes)
    {
        const int OnePlaneOf16Bits = 1 | 16 << 16;
        const int BitFields = 3;
        const int Srgb = 0x73524742;
        var file = new byte[HeaderBytes + pixelBytes];

        // A negative height means that the top row comes first.
        ReadOnlySpan<int> header =
        [
            file.Length, 0, HeaderBytes,
            InfoHeaderBytes, width, -height, OnePlaneOf16Bits, BitFields, pixelBytes, 0, 0, 0, 0,
            0x7C00, 0x03E0, 0x001F, 0x8000, Srgb,
        ];
        "BM"u8.CopyTo(file);
        MemoryMarshal.AsBytes(header).CopyTo(file.AsSpan(2));
        return file;
    }
}
