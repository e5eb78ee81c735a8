using System.Xml.Linq;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Storage.Outputs;
using RenderFarm.Tests.Formats;

namespace RenderFarm.Tests.Outputs;

/// <summary>Mipmaps and Deep Zoom pyramids.</summary>
public sealed class LevelsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void Mipmaps_halve_each_frame_down_to_one_pixel()
    {
        TestCard.Slopes(21, 6, 3).Render(_folder, """{ "path": "v1.0/a.##.png", "mipmaps": true }""", """ "frames": "4, 2" """);
        string[] levels = ["", ".mip1", ".mip2", ".mip3", ".mip4"];
        Assert.Equal(10, _folder.Files().Length);
        Assert.Equal([(21, 6), (10, 3), (5, 1), (2, 1), (1, 1)], levels.Select(level => SizeOf($"v1.0/a.04{level}.png")));
    }

    [Fact]
    public void A_mipmap_is_filtered_across_wrapped_edges_and_keeps_the_mean()
    {
        // A bright corner, which the other three corners touch.
        var card = new TestCard(32, 32, 1, (_, x, y, _) => x == 0 && y == 0 ? 1024 : 0);
        card.Render(_folder, """{ "path": "a.tif", "depth": 32, "mipmaps": true }""");
        using var half = ImageFile.Read(_folder["a.mip1.tif"]);
        using var last = ImageFile.Read(_folder["a.mip5.tif"]);
        Assert.True(half[0, 15, 15] > half[0, 1, 1] && half[0, 15, 0] > 10);
        Assert.Equal(1, last[0, 0, 0], 1e-4);
    }

    [Fact]
    public void A_mipmap_takes_no_colour_from_clear_pixels()
    {
        var card = new TestCard(16, 16, 2, (_, x, _, _) => x % 2);
        card.Render(_folder, """{ "path": "a.png", "mipmaps": true }""");
        Assert.All(Decoders.ByImageSharp(_folder["a.mip2.png"], 1), gray => Assert.Equal(255, gray));
    }

    [Fact]
    public void A_pyramid_has_every_tile_that_its_descriptor_implies()
    {
        var card = TestCard.Patches(1301, 259, 4);
        card.Render(_folder, """{ "path": "a.dzi" }""");
        var image = XDocument.Load(_folder["a.dzi"]).Root!;
        var size = Assert.Single(image.Elements(image.Name.Namespace + "Size"));
        Assert.Equal(
            ("png", 0, 256),
            ((string?)image.Attribute("Format"), (int?)image.Attribute("Overlap"), (int?)image.Attribute("TileSize")));
        Assert.Equal((1301, 259), ((int?)size.Attribute("Width"), (int?)size.Attribute("Height")));

        var files = 1;
        for (var level = 0; level <= 11; level++)
        {
            var scale = (double)(1 << (11 - level));
            var tiles = new TileGrid(new Rect(0, 0, (int)Math.Ceiling(1301 / scale), (int)Math.Ceiling(259 / scale)), 256, 256);
            for (var index = 0; index < tiles.Count; index++, files++)
            {
                var tile = tiles[index];
                var name = $"a_files/{level}/{tile.X / 256}_{tile.Y / 256}.png";
                Assert.Equal((tile.Width, tile.Height), SizeOf(name));
                if (level == 11)
                {
                    var part = new TestCard(
                        tile.Width, tile.Height, 4, (channel, x, y, _) => card.Sample(channel, tile.X + x, tile.Y + y, 0));
                    Assert.Equal(0, part.Errors(Decoders.ByImageSharp(_folder[name], 4)).Largest);
                }
            }
        }

        Assert.Equal(files, _folder.Files().Length);
    }

    [Fact]
    public async Task A_pyramid_with_a_quality_has_jpeg_tiles_and_is_listed_by_its_folder()
    {
        const string Job = """
            { "width": 300, "height": 200, "steps": [{ "op": "worley" }], "outputs": [{ "path": "a.dzi", "quality": 80 }] }
            """;
        Assert.Equal("a.dzi\na_files/\n", (await _folder.Run("render -", Job)).Succeeded());
        Assert.Contains("Format=\"jpg\"", File.ReadAllText(_folder["a.dzi"]));
        Assert.Equal((44, 200), SizeOf("a_files/9/1_0.jpg"));
    }

    [Fact]
    public void A_pyramid_that_will_be_downloaded_lists_each_tile()
    {
        var job = TestJob.Compile(TestJob.Text("""{ "op": "worley" }""", TestJob.Size(300, 200), "a.dzi"));
        var output = Assert.Single(OutputPlanner.Plan(job, []));
        StageGraph.Seal(output.Stages, tile: null, severalFrames: false);
        using var run = new MemoryRun();
        using var writer = output.Open("a.dzi", new DownloadedFolder(new LocalOutputFolder(_folder.Path)));
        foreach (var segment in output.SegmentsAt(0, [0]))
        {
            run.Finish([segment.Pass], TestContext.Current.CancellationToken);
            using var piece = run.Read(segment.Pass, 0, segment.Slot);
            writer.Append(piece.Bytes);
        }

        var listed = writer.Finish().Select(file => file.Path).Order(StringComparer.Ordinal);
        Assert.Equal(_folder.Files(), listed);
    }

    public void Dispose() => _folder.Dispose();

    private (int Width, int Height) SizeOf(string name)
    {
        using var image = SixLabors.ImageSharp.Image.Load(_folder[name]);
        return (image.Width, image.Height);
    }

    private sealed class DownloadedFolder(IOutputFolder folder) : IOutputFolder
    {
        public string? Refuse(string path) => folder.Refuse(path);

        public IPendingFile Create(string path) => folder.Create(path);
    }
}
