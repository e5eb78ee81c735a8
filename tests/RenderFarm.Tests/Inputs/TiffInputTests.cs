using BitMiracle.LibTiff.Classic;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Tests.Inputs;

/// <summary>LibTiff writes the files, and the streaming decoder reads them.</summary>
public sealed class TiffInputTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Compression.NONE, 3, 8, "w", 0, 1000, false)]
    [InlineData(Compression.NONE, 2, 16, "wb", 32, 0, true)]
    [InlineData(Compression.ADOBE_DEFLATE, 3, 8, "w", 48, 0, false)]
    [InlineData(Compression.ADOBE_DEFLATE, 4, 16, "wb", 0, 7, false)]
    [InlineData(Compression.ADOBE_DEFLATE, 1, 16, "w8", 0, 1000, false)]
    [InlineData(Compression.LZW, 3, 8, "w", 0, 1000, false)]
    [InlineData(Compression.LZW, 3, 16, "w8", 0, 16, true)]
    [InlineData(Compression.PACKBITS, 1, 4, "w", 0, 9, false)]
    [InlineData(Compression.LZW, 3, 12, "w", 16, 0, false)]
    [InlineData(Compression.CCITTFAX4, 1, 1, "w", 0, 20, false)]
    public void Every_layout_reads_exactly(
        Compression compression, int channels, int bits, string mode, int tile, int rows, bool planar)
    {
        var image = new MadeImage(151, 70, channels, bits);
        using (var tiff = Tiff.Open(_folder["a.tif"], mode))
        {
            WritePage(tiff, image, compression, tile, rows, planar);
        }

        using var read = TestJob.Render(MadeImage.Step(_folder["a.tif"]));
        Assert.Equal(image.Samples(), read.Samples());
    }

    [Theory]
    [InlineData(Compression.NONE, 0, 1100, 2)]
    [InlineData(Compression.LZW, 0, 1100, 1)]
    [InlineData(Compression.ADOBE_DEFLATE, 0, 10, 2)]
    [InlineData(Compression.ADOBE_DEFLATE, 256, 0, 4)]
    public void A_large_page_is_decoded_by_several_tasks_where_its_blocks_allow(
        Compression compression, int tile, int rows, int tasks)
    {
        var image = new MadeImage(1100, 1100, 1);
        using (var tiff = Tiff.Open(_folder["a.tif"], "w"))
        {
            WritePage(tiff, image, compression, tile, rows);
        }

        var step = MadeImage.Step(_folder["a.tif"]);
        var stage = (Algorithms.Graph.Stage)TestJob.Compile(TestJob.Text(step)).Steps[0].Image.Inputs[0];
        Assert.Equal(tasks, stage.ResultFor(0).Parts);
        using var read = TestJob.Render(step);
        Assert.True(image.Samples().AsSpan().SequenceEqual(read.Samples()));
    }

    [Fact]
    public void Any_page_can_be_read_and_one_past_the_last_is_refused()
    {
        MadeImage[] pages = [new(40, 30, 3), new(20, 15, 1, 16)];
        using (var tiff = Tiff.Open(_folder["a.tif"], "w"))
        {
            Array.ForEach(pages, page => WritePage(tiff, page, Compression.LZW, 0, 8));
        }

        using var second = TestJob.Render(MadeImage.Step(_folder["a.tif"], "\"page\": 1"));
        Assert.Equal(pages[1].Samples(), second.Samples());
        Assert.EndsWith(
            "it has no page 2; its last is page 1",
            TestJob.Refusal(MadeImage.Step(_folder["a.tif"], "\"page\": 2")).Message);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    [InlineData(32)]
    public async Task Our_own_output_survives_a_round_trip(int depth)
    {
        (await _folder.Run(
            $"render fractal-noise --size 300x270 --set gain=4 --set autoLevel=off --depth {depth} -o a.tif"))
            .Succeeded();
        (await _folder.Run($"render image -i a.tif --depth {depth} -o b.tif")).Succeeded();
        Assert.Equal(File.ReadAllBytes(_folder["a.tif"]), File.ReadAllBytes(_folder["b.tif"]));
    }

    [Fact]
    public async Task Damage_that_only_decoding_finds_is_a_bad_job()
    {
        using (var tiff = Tiff.Open(_folder["a.tif"], "w"))
        {
            WritePage(tiff, new MadeImage(151, 70, 3), Compression.ADOBE_DEFLATE, 0, 70);
        }

        var bytes = File.ReadAllBytes(_folder["a.tif"]);
        bytes[bytes.Length / 2] ^= 0x55;
        File.WriteAllBytes(_folder["a.tif"], bytes);

        (await _folder.Run("plan image -i a.tif")).Succeeded();
        var result = await _folder.Run("render image -i a.tif");
        Assert.Equal(2, result.Code);
        Assert.Matches("cannot read 'a.tif': it is (damaged|truncated)", result.Error);
        Assert.False(File.Exists(_folder["image.png"]));
    }

    [Fact]
    public void A_tag_that_claims_more_than_the_file_holds_never_reaches_the_library()
    {
        // A fax page of one pixel, with half a gigabyte of JPEG tables.
        int[][] tags = [[256, 3, 1, 1], [257, 3, 1, 1], [259, 3, 1, 4], [273, 4, 1, 8], [347, 7, 1 << 29, 8]];
        var entries = tags.SelectMany(tag => new[] { tag[0] | tag[1] << 16, tag[2], tag[3] });
        byte[] file = [.. "II*\0"u8, 8, 0, 0, 0, 5, 0, .. entries.SelectMany(BitConverter.GetBytes), 0, 0, 0, 0];

        var page = Assert.Single(ImageHeaders.Read(new MemoryStream(file), Limits.Default));
        Assert.Equal("it is damaged: a TIFF tag claims 536870912 values", page.Fault);
    }

    [Fact]
    public void Directories_that_overlap_end_the_list_of_pages()
    {
        // Page n starts four bytes after the last, has 2000 tags, and points to the next.
        const int Pages = 1000, Tags = 2000;
        var file = new byte[16 + 12 * Tags + 4 * Pages];
        "II*\0\b"u8.CopyTo(file);
        for (var start = 8; start < 8 + 4 * Pages; start += 4)
        {
            BitConverter.GetBytes(Tags).CopyTo(file, start);
            BitConverter.GetBytes(start + 4).CopyTo(file, start + 2 + 12 * Tags);
        }

        var pages = ImageHeaders.Read(new MemoryStream(file), Limits.Default);
        Assert.Equal(2, pages.Length);
        Assert.Equal("it is damaged: its pages overlap", pages[1].Fault);
    }

    private static void WritePage(Tiff tiff, MadeImage image, Compression compression, int tile, int rows, bool planar = false)
    {
        tiff.SetField(TiffTag.IMAGEWIDTH, image.Width);
        tiff.SetField(TiffTag.IMAGELENGTH, image.Height);
        tiff.SetField(TiffTag.SAMPLESPERPIXEL, image.Channels);
        tiff.SetField(TiffTag.BITSPERSAMPLE, image.Bits);
        tiff.SetField(TiffTag.PHOTOMETRIC, image.Channels < 3 ? Photometric.MINISBLACK : Photometric.RGB);
        tiff.SetField(TiffTag.PLANARCONFIG, planar ? PlanarConfig.SEPARATE : PlanarConfig.CONTIG);
        tiff.SetField(TiffTag.COMPRESSION, compression);

        // LibTiff.NET swaps bytes before it takes differences, which no reader undoes.
        if (compression is Compression.LZW or Compression.ADOBE_DEFLATE && image.Bits % 8 == 0 && !tiff.IsBigEndian())
        {
            tiff.SetField(TiffTag.PREDICTOR, Predictor.HORIZONTAL);
        }

        foreach (var tag in tile > 0 ? [TiffTag.TILEWIDTH, TiffTag.TILELENGTH] : new[] { TiffTag.ROWSPERSTRIP })
        {
            tiff.SetField(tag, tile > 0 ? tile : rows);
        }

        var blocks = new TileGrid(
            new Rect(0, 0, image.Width, image.Height), tile > 0 ? tile : image.Width, tile > 0 ? tile : rows);
        for (var index = 0; index < blocks.Count * (planar ? image.Channels : 1); index++)
        {
            var area = blocks[index % blocks.Count];
            var channels = planar ? [index / (int)blocks.Count] : Enumerable.Range(0, image.Channels).ToArray();
            var bytes = Enumerable.Range(area.Y, tile > 0 ? tile : area.Height).SelectMany(y => InMachineOrder(image,
                Enumerable.Range(area.X, blocks.TileWidth)
                    .SelectMany(x => channels.Select(channel => image[channel, x, y])))).ToArray();
            var written = tile > 0
                ? tiff.WriteEncodedTile(index, bytes, bytes.Length)
                : tiff.WriteEncodedStrip(index, bytes, bytes.Length);
            Assert.True(written > 0);
        }

        tiff.WriteDirectory();
    }

    private static IEnumerable<byte> InMachineOrder(MadeImage image, IEnumerable<int> values) => image.Bits switch
    {
        8 => values.Select(value => (byte)value),
        16 => values.SelectMany(value => BitConverter.GetBytes((ushort)value)),
        _ => image.Pack(values),
    };
}
