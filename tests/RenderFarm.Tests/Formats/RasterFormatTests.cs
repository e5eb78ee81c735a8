using System.IO.Hashing;
using RenderFarm.Storage.Formats;

namespace RenderFarm.Tests.Formats;

/// <summary>What holds for every format.</summary>
public sealed class RasterFormatTests
{
    private static readonly RasterFormat[] Formats = [new PngFormat(), new TiffFormat()];

    public static TheoryData<string, int> Depths => new(
        from format in Formats from depth in format.Depths select (format.Extensions[0], depth));

    public static TheoryData<string, int, int> Layouts => new(
        from format in Formats
        from depth in format.Depths
        from channels in Enumerable.Range(1, 4)
        select (format.Extensions[0], depth, channels));

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Another_decoder_reads_back_every_sample(string format, int depth, int channels)
    {
        foreach (var (width, height) in new[] { (1, 1), (600, 1), (1, 600), (509, 251) })
        {
            var picture = TestPicture.Patches(width, height, channels);
            picture.AssertStoredIn(Encode(format, picture, depth), depth);
        }
    }

    [Theory]
    [InlineData("png", 16, 1, 1100, 2000)]
    [InlineData("png", 8, 3, 100_000, 29)]
    [InlineData("tif", 16, 1, 1300, 1290)]
    [InlineData("tif", 32, 2, 70_000, 3)]
    public void Pieces_join_into_one_image(string format, int depth, int channels, int width, int height)
    {
        var picture = TestPicture.Patches(width, height, channels);
        Assert.True(Layout(format, picture.Shape, depth).Pieces.Count > 1);
        picture.AssertStoredIn(Encode(format, picture, depth), depth);
    }

    [Theory]
    [MemberData(nameof(Depths))]
    public void Values_out_of_range_are_clamped_only_in_integers(string format, int depth)
    {
        float[] values = [float.NaN, float.NegativeInfinity, -3, -0f, 0.5f, 1.0001f, 1e30f, float.PositiveInfinity];
        var picture = new TestPicture(new ImageShape(values.Length, 1, 1, Wrap.None), (_, x, _) => values[x]);
        picture.AssertStoredIn(Encode(format, picture, depth), depth);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void The_size_and_order_of_blocks_leave_no_trace(string format, int depth, int channels)
    {
        var picture = TestPicture.Patches(301, 70, channels);
        var layout = Layout(format, picture.Shape, depth);
        var whole = picture.Encode(layout, blockSide: 512);
        Assert.Equal(whole, picture.Encode(layout, blockSide: 8));
        Assert.Equal(whole, picture.Encode(layout, blockSide: 37));
    }

    [Theory]
    [InlineData("png", 8, "2340E47E6C1841B7")]
    [InlineData("png", 16, "A5807F2029ED2617")]
    [InlineData("tif", 8, "F3BE33FAE286343D")]
    [InlineData("tif", 16, "87BECB20D756678C")]
    [InlineData("tif", 32, "67921B94F76C7F84")]
    public void Files_have_the_same_bytes_on_every_machine(string format, int depth, string recorded)
    {
        var hash = new XxHash3();
        for (var channels = 1; channels <= 4; channels++)
        {
            hash.Append(Encode(format, TestPicture.Patches(509, 251, channels), depth));
        }

        Assert.Equal(recorded, Convert.ToHexString(hash.GetCurrentHash()));
    }

    [Theory]
    [MemberData(nameof(Depths))]
    public void A_flat_colour_takes_almost_nothing(string format, int depth)
    {
        var picture = new TestPicture(new ImageShape(512, 512, 3, Wrap.None), (channel, _, _) => 0.3f * channel + 0.1f);
        Assert.InRange(Share(format, picture, depth), 0, 0.02);
    }

    [Theory]
    [MemberData(nameof(Depths))]
    public void Two_level_shapes_take_little(string format, int depth)
    {
        var rings = new TestPicture(new ImageShape(512, 512, 1, Wrap.None), (_, x, y) => (x * x + y * y) / 30_000 % 2);
        Assert.InRange(Share(format, rings, depth), 0, 0.06);
    }

    [Theory]
    [MemberData(nameof(Depths))]
    public void White_noise_hardly_grows(string format, int depth)
    {
        var noise = new TestPicture(new ImageShape(512, 512, 2, Wrap.None), TestPicture.Noise);
        Assert.InRange(Share(format, noise, depth), 0.7, 1.002);
    }

    [Theory]
    [MemberData(nameof(Depths))]
    public void A_file_with_a_missing_piece_cannot_be_finished(string format, int depth)
    {
        using var file = new MemoryStream();
        var joiner = Layout(format, new ImageShape(8, 8, 1, Wrap.None), depth).Join(file);
        Assert.Throws<InvalidOperationException>(joiner.Finish);
    }

    private static RasterLayout Layout(string format, ImageShape shape, int depth) =>
        Formats.Single(known => known.Extensions[0] == format).Layout(shape, depth);

    private static byte[] Encode(string format, TestPicture picture, int depth) =>
        picture.Encode(Layout(format, picture.Shape, depth));

    private static double Share(string format, TestPicture picture, int depth) =>
        Encode(format, picture, depth).Length / (double)Layout(format, picture.Shape, depth).RawBytes;
}
