using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Gif;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;

namespace RenderFarm.Tests.Inputs;

public sealed class ImageFormatTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 2)]
    [InlineData(1, 4)]
    [InlineData(1, 8)]
    [InlineData(1, 16)]
    [InlineData(2, 8)]
    [InlineData(2, 16)]
    [InlineData(3, 8)]
    [InlineData(3, 16)]
    [InlineData(4, 8)]
    [InlineData(4, 16)]
    public void A_png_reads_exactly_whether_interlaced_or_cut_into_single_bytes(int channels, int bits)
    {
        var image = new MadeImage(37, 21, channels, bits);
        Assert.Equal(image.Samples(), Read(image.Png(chunkBytes: 1)));
        Assert.Equal(image.Samples(), Read(image.Png(interlaced: true)));
    }

    [Fact]
    public void A_palette_and_a_clear_colour_give_alpha()
    {
        var image = new MadeImage(9, 4, 1, Bits: 1);
        var bits = image.Samples();
        byte[] chunks = [.. MadeImage.Chunk("PLTE", [255, 0, 0, 0, 0, 255]), .. MadeImage.Chunk("tRNS", [0])];
        Assert.Equal(
            [.. bits.Select(bit => 1 - bit), .. bits.Select(_ => 0f), .. bits, .. bits],
            Read(image.Png(before: chunks, colorType: 3)));
        Assert.Equal([.. bits, .. bits.Select(bit => 1 - bit)], Read(image.Png(before: MadeImage.Chunk("tRNS", [0, 1]))));
    }

    [Theory]
    [InlineData(1, "abcdef")]
    [InlineData(2, "cbafed")]
    [InlineData(3, "fedcba")]
    [InlineData(4, "defabc")]
    [InlineData(5, "adbecf")]
    [InlineData(6, "daebfc")]
    [InlineData(7, "fcebda")]
    [InlineData(8, "cfbead")]
    public void Each_exif_orientation_comes_out_upright(byte orientation, string order)
    {
        var image = new MadeImage(3, 2, 3, 16);
        byte[] exif = [.. "MM\0*"u8, 0, 0, 0, 8, 0, 1, 1, 18, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0, 0, 0, 0, 0];
        var expected = image.Samples().Chunk(6).SelectMany(plane => order.Select(letter => plane[letter - 'a']));
        Assert.Equal(expected, Read(image.Png(before: MadeImage.Chunk("eXIf", exif))));
    }

    [Theory]
    [InlineData("jpeg", 0.03)]
    [InlineData("webp", 0)]
    [InlineData("gif", 0.03)]
    [InlineData("bmp", 0)]
    public void Other_formats_are_told_by_content(string format, double tolerance)
    {
        var expected = Enumerable.Range(0, 3 * 24 * 16)
            .Select(index => Smooth(index / 384, index % 24, index / 24 % 16) / 255f);
        Assert.Equal(expected, Read(Encoded(format)), (a, b) => Math.Abs(a - b) <= tolerance);
    }

    [Theory]
    [InlineData("png")]
    [InlineData("jpeg")]
    [InlineData("webp")]
    [InlineData("gif")]
    [InlineData("bmp")]
    public void A_file_that_is_cut_short_anywhere_is_refused(string format)
    {
        var bytes = Encoded(format);
        for (var length = 0; length < bytes.Length - 4; length += 13)
        {
            var refusal = Assert.Throws<BadJobException>(() => Read(bytes[..length]));
            Assert.Matches(length < 16 ? "cannot read" : "été 1.JPG': it is truncated", refusal.Message);
        }
    }

    [Theory(Timeout = 60_000)]
    [InlineData("png")]
    [InlineData("jpeg")]
    [InlineData("webp")]
    [InlineData("gif")]
    [InlineData("bmp")]
    public Task A_damaged_file_is_read_or_refused_and_nothing_worse(string format) => Task.Run(
        () =>
        {
            var (random, whole, refused) = (new Random(1), Encoded(format), 0);
            for (var trial = 0; trial < 200; trial++)
            {
                var bytes = whole.ToArray();
                bytes[random.Next(trial % 2 == 0 ? 40 : bytes.Length)] ^= (byte)(1 << random.Next(8));
                var fault = Record.Exception(() => Read(bytes, new Rect(0, 0, 1, 1)));
                Assert.True(fault is null or BadJobException, $"{fault}");
                refused += fault is null ? 0 : 1;
            }

            Assert.NotEqual(0, refused);
        },
        TestContext.Current.CancellationToken);

    [Fact]
    public void Pixel_data_that_asks_for_a_dictionary_is_damaged()
    {
        byte[] data = [.. MadeImage.Chunk("IDAT", [0x78, 0xBB, 0, 0, 0, 1, 3, 0]), .. MadeImage.Chunk("IEND", [])];
        var refusal = Assert.Throws<BadJobException>(() => Read([.. new MadeImage(1, 1, 1).Png()[..33], .. data]));
        Assert.EndsWith("it is damaged: its pixel data does not decompress", refusal.Message);
    }

    [Fact]
    public void A_header_past_the_limit_and_an_unsupported_format_are_named()
    {
        byte[] head = [.. MadeImage.BigEndian(100_000), .. MadeImage.BigEndian(100_000), 8, 2, 0, 0, 0];
        var small = new MadeImage(1, 1, 3).Png();
        Assert.EndsWith(
            "its header claims 100000×100000 pixels, more than the limit of 536870912 for an image that is not a streamed TIFF",
            Assert.Throws<BadJobException>(
                () => Read([.. small[..8], .. MadeImage.Chunk("IHDR", head), .. small[33..]])).Message);
        Assert.Contains(
            "it is HEIC",
            Assert.Throws<BadJobException>(() => Read([0, 0, 0, 24, .. "ftypheic\0\0\0\0mif1"u8])).Message);
    }

    private static byte Smooth(int channel, int x, int y) => (byte)(60 + 30 * channel + (channel == 1 ? y : x / 2) * 3);

    private static byte[] Encoded(string format)
    {
        if (format == "png")
        {
            return new MadeImage(24, 16, 3).Png();
        }

        using var image = new Image<Rgb24>(24, 16);
        for (var index = 0; index < 24 * 16; index++)
        {
            var (y, x) = Math.DivRem(index, 24);
            image[x, y] = new Rgb24(Smooth(0, x, y), Smooth(1, x, y), Smooth(2, x, y));
        }

        IImageEncoder encoder = format switch
        {
            "jpeg" => new JpegEncoder { Quality = 100 },
            "webp" => new WebpEncoder { FileFormat = WebpFileFormatType.Lossless },
            "gif" => new GifEncoder
            {
                Quantizer = new SixLabors.ImageSharp.Processing.Processors.Quantization.WuQuantizer(
                    new() { Dither = null })
            },
            _ => new BmpEncoder(),
        };
        var file = new MemoryStream();
        image.Save(file, encoder);
        return file.ToArray();
    }

    private float[] Read(byte[] content, Rect? region = null)
    {
        File.WriteAllBytes(_folder["été 1.JPG"], content);
        using var tile = TestJob.Render(MadeImage.Step(_folder["été 1.JPG"]), region: region);
        return tile.Samples();
    }
}
