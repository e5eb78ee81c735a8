using BitMiracle.LibTiff.Classic;
using RenderFarm.Storage.Formats;
using RenderFarm.Storage.Formats.Tiff;

namespace RenderFarm.Tests.Formats;

public sealed class TiffFormatTests
{
    [Theory]
    [InlineData(1, 1, 4, 8)]
    [InlineData(300, 20, 3, 32)]
    [InlineData(1300, 1100, 1, 16)]
    public void BigTiff_holds_the_same_samples(int width, int height, int channels, int depth)
    {
        var picture = TestPicture.Patches(width, height, channels);
        var file = picture.Encode(new TiffLayout(picture.Shape, depth, alwaysBig: true));
        Assert.Equal(43, file[2]);
        picture.AssertStoredIn(file, depth);
    }

    [Theory]
    [InlineData(65_536, 65_280, 1, 8, 42)]
    [InlineData(65_536, 65_536, 1, 8, 43)]
    [InlineData(16_384, 16_384, 3, 32, 42)]
    [InlineData(16_384, 16_384, 4, 32, 43)]
    [InlineData(1 << 20, 1 << 18, 4, 32, 43)]
    public void Only_a_file_that_may_pass_4_GiB_is_BigTiff(int width, int height, int channels, int depth, int version)
    {
        using var file = new MemoryStream();
        var layout = (TiffLayout)new TiffFormat().Layout(new ImageShape(width, height, channels, Wrap.None), depth);
        TiffDirectory.WriteFileHeader(file, layout.IsBig);
        Assert.Equal(version, file.ToArray()[2]);
    }

    [Theory]
    [InlineData(1, 1, 16, 16, 1, 1)]
    [InlineData(509, 251, 256, 256, 509, 251)]
    [InlineData(8192, 8192, 256, 256, 1024, 1024)]
    [InlineData(1 << 20, 20, 256, 32, 32_768, 20)]
    [InlineData(60, 1 << 20, 64, 256, 60, 16_384)]
    public void Tiles_and_pieces_follow_the_shape(
        int width, int height, int tileWidth, int tileHeight, int pieceWidth, int pieceHeight)
    {
        var layout = new TiffLayout(new ImageShape(width, height, 1, Wrap.None), 8);
        Assert.Equal((tileWidth, tileHeight), (layout.Tiles.TileWidth, layout.Tiles.TileHeight));
        Assert.Equal(new Rect(0, 0, pieceWidth, pieceHeight), layout.Pieces[0]);
    }

    [Theory]
    [InlineData(2, 16, Photometric.MINISBLACK, SampleFormat.UINT)]
    [InlineData(4, 32, Photometric.RGB, SampleFormat.IEEEFP)]
    public void Tags_say_what_the_samples_mean(int channels, int depth, Photometric photometric, SampleFormat samples)
    {
        var picture = TestPicture.Patches(20, 20, channels);
        using var tiff = ImageFile.OpenTiff(new MemoryStream(picture.Encode(new TiffLayout(picture.Shape, depth))));
        Assert.Equal((int)photometric, tiff.GetField(TiffTag.PHOTOMETRIC)[0].ToInt());
        Assert.Equal((int)samples, tiff.GetField(TiffTag.SAMPLEFORMAT)[0].ToInt());
        Assert.Equal([(short)ExtraSample.UNASSALPHA], tiff.GetField(TiffTag.EXTRASAMPLES)[1].ToShortArray());
    }
}
