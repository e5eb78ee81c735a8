using System.Runtime.InteropServices;
using RenderFarm.Storage.Formats.Exr;

namespace RenderFarm.Tests.Formats;

/// <summary>EXR, r16, JPEG and WebP.</summary>
public sealed class StillFormatTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData(16, 1, 1, 1)]
    [InlineData(16, 1, 1201, 900)]
    [InlineData(16, 3, 301, 70)]
    [InlineData(16, 4, 37, 33)]
    [InlineData(32, 1, 301, 70)]
    [InlineData(32, 3, 301, 70)]
    [InlineData(32, 4, 70_000, 3)]
    public void An_exr_holds_every_sample_unclamped_and_premultiplied(int depth, int channels, int width, int height)
    {
        var card = TestCard.Patches(width, height, channels);
        card.Render(_folder, $$"""{ "path": "a.exr", "depth": {{depth}} }""");

        var format = channels == 1 ? "grayf32le" : channels == 3 ? "gbrpf32le" : "gbrapf32le";
        int[] planes = channels == 1 ? [0] : [1, 2, 0, 3];
        var expected =
            from channel in planes.Take(channels)
            from y in Enumerable.Range(0, height)
            from x in Enumerable.Range(0, width)
            let value = card.Sample(channel, x, y, 0) * (channels == 4 && channel < 3 ? card.Sample(3, x, y, 0) : 1)
            select depth == 16 ? (float)(Half)value : value;
        var read = MemoryMarshal.Cast<byte, float>(Decoders.ByFfmpeg(_folder["a.exr"], format));
        Assert.True(read.SequenceEqual([.. expected]));
    }

    [Fact]
    public void Floats_round_to_halves_as_the_runtime_rounds_them()
    {
        // Every half, the tie above it, and the floats on either side of that tie.
        int[] offsets = [0, 0xFFF, 0x1000, 0x1001];
        float[] values =
        [
            .. from bits in Enumerable.Range(0, 1 << 16)
               let exact = BitConverter.SingleToInt32Bits((float)BitConverter.UInt16BitsToHalf((ushort)bits))
               from offset in offsets
               select BitConverter.Int32BitsToSingle(exact + offset),
            .. Enumerable.Range(0, 4096).Select(step => step / (float)(1 << 26)),
            .. Enumerable.Range(0, 16).Select(step => 65_000f + 100 * step * step * step),
        ];
        var halves = new Half[values.Length];
        ExrSamples.Convert(values, [], values.Length, 16, MemoryMarshal.AsBytes(halves.AsSpan()));
        Assert.Equal(Array.ConvertAll(values, value => (Half)value), halves);
    }

    [Fact]
    public void An_r16_is_the_samples_of_a_16_bit_png()
    {
        TestCard.Patches(1201, 900, 1).Render(_folder, """{ "path": "a.r16" }, { "path": "a.png", "depth": 16 }""");
        using var png = ImageFile.Read(_folder["a.png"]);
        byte[] expected = [.. png.Samples().SelectMany(sample => BitConverter.GetBytes((ushort)Math.Round(sample * 65535.0)))];
        Assert.Equal(expected, File.ReadAllBytes(_folder["a.r16"]));
    }

    [Theory]
    [InlineData(1, 1, 3, 90)]
    [InlineData(1201, 900, 3, 90)]
    [InlineData(1201, 900, 3, 80)]
    [InlineData(16_390, 600, 1, 80)]
    public void A_jpeg_of_joined_strips_is_close_to_the_image(int width, int height, int channels, int quality)
    {
        var card = TestCard.Slopes(width, height, channels);
        card.Render(_folder, $$"""{ "path": "a.jpg", "quality": {{quality}} }""");
        var errors = card.Errors(Decoders.ByFfmpeg(_folder["a.jpg"], channels == 1 ? "gray" : "rgb24"));
        Assert.InRange(errors.Largest, 0, 12);
        Assert.InRange(errors.Mean, 0, 1.5);
    }

    [Fact]
    public void A_jpeg_shows_white_through_what_is_clear()
    {
        new TestCard(16, 16, 4, (channel, _, _, _) => channel == 3 ? 0.25f : 0).Render(_folder, """{ "path": "a.JPEG" }""");
        Assert.All(Decoders.ByImageSharp(_folder["a.JPEG"], 3), sample => Assert.InRange(sample, 190, 192));
    }

    [Theory]
    [InlineData(1, "gray")]
    [InlineData(2, "ya8")]
    [InlineData(3, "rgb24")]
    [InlineData(4, "rgba")]
    public void A_webp_is_exact_at_quality_100_and_close_below(int channels, string format)
    {
        var card = TestCard.Slopes(151, 99, channels);
        card.Render(_folder, """{ "path": "exact.webp", "quality": 100 }, { "path": "close.webp" }""");
        Assert.Equal(0, card.Errors(Decoders.ByImageSharp(_folder["exact.webp"], channels)).Largest);
        Assert.InRange(card.Errors(Decoders.ByFfmpeg(_folder["exact.webp"], format)).Largest, 0, channels < 3 ? 1 : 0);
        Assert.InRange(card.Errors(Decoders.ByFfmpeg(_folder["close.webp"], format)).Mean, 0, 2);
    }

    [Theory]
    [InlineData("jpg")]
    [InlineData("webp")]
    [InlineData("mp4")]
    [InlineData("webm")]
    public void A_lower_quality_makes_a_smaller_file(string format)
    {
        Decoders.NeedFfmpeg();
        TestCard.Patches(200, 100, 3)
            .Render(_folder, $$"""{ "path": "low.{{format}}", "quality": 20 }, { "path": "usual.{{format}}" }""");
        Assert.InRange(new FileInfo(_folder[$"low.{format}"]).Length, 1, 0.7 * new FileInfo(_folder[$"usual.{format}"]).Length);
    }

    public void Dispose() => _folder.Dispose();
}
