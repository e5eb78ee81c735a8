using System.Buffers.Binary;
using System.IO.Compression;
using RenderFarm.Storage.Formats;
using RenderFarm.Storage.Formats.Png;

namespace RenderFarm.Tests.Formats;

public sealed class PngFormatTests
{
    [Theory]
    [InlineData(100, 1, 8, 10_485)]
    [InlineData(8192, 1, 16, 128)]
    [InlineData(32_768, 1, 16, 64)]
    [InlineData(32_768, 4, 16, 32)]
    [InlineData(1 << 20, 4, 16, 1)]
    public void Strips_are_as_tall_as_their_bytes_allow(int width, int channels, int depth, int rows)
    {
        var strips = new PngFormat().Layout(new ImageShape(width, 1 << 18, channels, Wrap.None), depth).Pieces;
        Assert.Equal(new Rect(0, 0, width, rows), strips[0]);
    }

    [Fact]
    public void Only_a_row_too_long_to_hold_is_refused()
    {
        Assert.Null(new PngFormat().Refuse(new ImageShape(1 << 20, 1, 4, Wrap.None), 16));
        Assert.Contains("TIFF", new PngFormat().Refuse(new ImageShape(1 << 28, 1, 4, Wrap.None), 16));
    }

    [Fact]
    public void The_strips_make_one_zlib_stream_with_the_right_checksum()
    {
        var picture = TestPicture.Patches(1100, 2000, 1);
        var file = picture.Encode(new PngFormat().Layout(picture.Shape, 8));
        using var stream = new MemoryStream();
        for (var at = 8; at < file.Length;)
        {
            var length = BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at));
            stream.Write(file.AsSpan(at + 8, file.AsSpan(at + 4).StartsWith("IDAT"u8) ? length : 0));
            at += length + 12;
        }

        var joined = stream.ToArray();
        using var lines = new MemoryStream();
        using var inflater = new ZLibStream(new MemoryStream(joined), CompressionMode.Decompress);
        inflater.CopyTo(lines);
        Assert.Equal(1101 * 2000, lines.Length);
        var checksum = BinaryPrimitives.ReadUInt32BigEndian(joined.AsSpan(^4));
        Assert.Equal(DeflaterTests.PlainAdler32(lines.ToArray()), checksum);
    }

    [Fact]
    public void A_small_repeating_pattern_takes_little()
    {
        var shape = new ImageShape(2048, 128, 1, Wrap.None);
        var picture = new TestPicture(shape, (channel, x, y) => TestPicture.Noise(channel, x % 8, y % 8));
        var file = picture.Encode(new PngFormat().Layout(shape, 8));
        picture.AssertStoredIn(file, 8);
        Assert.InRange(file.Length, 0, shape.Bounds.Pixels / 30);
    }

    [Theory]
    [InlineData(1, 8)]
    [InlineData(3, 8)]
    [InlineData(4, 16)]
    public void Each_filter_matches_its_plain_twin(int channels, int depth)
    {
        var area = new Rect(0, 0, 20_001, 2);
        var noise = new TestPicture(new ImageShape(area.Width, area.Height, channels, Wrap.None), TestPicture.Noise);
        using var tile = noise.Render(area);
        using var pixels = new PackedPixels(area, channels, depth, bigEndian: true);
        pixels.Add(tile);
        var (upper, row) = (pixels.Bytes[..pixels.RowBytes].ToArray(), pixels.Bytes[pixels.RowBytes..].ToArray());
        foreach (var filter in Enum.GetValues<PngFilter>())
        {
            var filtered = new byte[row.Length + PngFilters.Slack];
            PngFilters.Apply(filter, pixels, 0, 1, row.Length, filtered);
            var expected = row.Select((value, at) => (byte)(value - Predict(
                filter,
                row.ElementAtOrDefault(at - pixels.PixelBytes),
                upper[at],
                upper.ElementAtOrDefault(at - pixels.PixelBytes))));
            Assert.Equal(expected.ToArray(), filtered[..row.Length]);
        }
    }

    private static int Predict(PngFilter filter, int left, int above, int corner) => filter switch
    {
        PngFilter.Sub => left,
        PngFilter.Up => above,
        PngFilter.Average => (left + above) / 2,
        PngFilter.Paeth => new[] { left, above, corner }.MinBy(value => Math.Abs(left + above - corner - value)),
        _ => 0,
    };
}
