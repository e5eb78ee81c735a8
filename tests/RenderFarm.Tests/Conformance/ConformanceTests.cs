namespace RenderFarm.Tests.Conformance;

/// <summary>What every operation must keep to, however a job is split.</summary>
public sealed class ConformanceTests
{
    internal const int Width = 83;
    internal const int Height = 61;

    public static TheoryData<string> Cases => [.. ConformanceCase.All.Select(each => each.Id)];

    public static TheoryData<string> Animations =>
        [.. ConformanceCase.All.Where(each => each.Frame != 0).Select(each => each.Id)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Pixels_are_the_same_at_any_tile_size_in_any_order_and_with_tasks_repeated(string id)
    {
        var use = ConformanceCase.Find(id);
        var expected = Render(use.Job(Width, Height), use.Frame);
        foreach (var tile in (int[])[8, 37, 4096])
        {
            AssertSame(expected, Render(use.Job(Width, Height, tile), use.Frame, seed: tile), $"tile {tile}");
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Pixels_are_the_same_on_any_number_of_threads(string id)
    {
        var use = ConformanceCase.Find(id);
        var expected = Render(use.Job(Width, Height), use.Frame);
        foreach (var threads in (int[])[1, 5])
        {
            using var folder = new TempFolder();
            (await folder.Run($"render - --threads {threads}", use.Job(Width, Height, tile: 24))).Succeeded();
            AssertSame(expected, Read(folder, use.Frame), $"{threads} threads");
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Tiny_and_thin_images_render(string id)
    {
        var use = ConformanceCase.Find(id);
        foreach (var (width, height) in ((int, int)[])[(1, 1), (600, 1), (2, 300)])
        {
            var whole = Render(use.Job(width, height), use.Frame);
            AssertSame(whole, Render(use.Job(width, height, tile: 137), use.Frame), $"{width}x{height}");
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_image_of_several_blocks_shows_no_split_and_no_seam(string id)
    {
        var use = ConformanceCase.Find(id);
        var image = Render(use.Job(509, 251), use.Frame);
        AssertSame(image, Render(use.Job(509, 251, tile: 173), use.Frame), "tile 173");

        var shape = TestJob.Compile(use.Job(509, 251)).Steps[^1].Image.Shape;
        Assert.False(use.IsSeamless && shape.WrapsX && image.HasSeam(Wrap.X), "The left and right edges do not meet.");
        Assert.False(use.IsSeamless && shape.WrapsY && image.HasSeam(Wrap.Y), "The top and bottom edges do not meet.");
    }

    [Theory]
    [MemberData(nameof(Animations))]
    public void A_frame_is_the_same_whatever_else_is_rendered(string id)
    {
        var use = ConformanceCase.Find(id);
        using var folder = new TempFolder();
        var frames = $"{use.Frame + 2}-{use.Frame}, 0, {use.Loop ?? 0}";
        ShuffledFarm.Render(use.Job(Width, Height, tile: 40, frames), folder);

        AssertSame(Render(use.Job(Width, Height), use.Frame), Read(folder, use.Frame), "among others");
        Assert.NotEqual(Read(folder, 0).Samples, Read(folder, use.Frame).Samples);
        AssertSame(Read(folder, 0), Read(folder, use.Loop ?? 0), "at the end of the loop");
    }

    [Fact]
    public void The_seam_check_finds_the_edges_of_an_unwrapped_image()
    {
        using var tile = TestJob.Render("""{ "op": "fractal-noise", "power": 0.7 }""", """ "wrap": "x", "height": 251 """);
        var image = new Picture(tile.Width, tile.Height, tile.Samples());
        Assert.False(image.HasSeam(Wrap.X));
        Assert.True(image.HasSeam(Wrap.Y));
    }

    internal static Picture Render(string job, int frame, int seed = 1)
    {
        using var folder = new TempFolder();
        ShuffledFarm.Render(job, folder, seed);
        return Read(folder, frame);
    }

    private static Picture Read(TempFolder folder, int frame)
    {
        using var tile = ImageFile.Read(folder[$"{frame}.tif"]);
        var samples = tile.Samples();
        Assert.True(samples.All(float.IsFinite), "A sample is not a finite number.");
        return new Picture(tile.Width, tile.Height, samples);
    }

    private static void AssertSame(Picture expected, Picture actual, string when)
    {
        Assert.Equal((expected.Width, expected.Height), (actual.Width, actual.Height));
        var index = expected.Bytes.CommonPrefixLength(actual.Bytes) / sizeof(float);
        if (index < expected.Samples.Length)
        {
            var place = $"x {index % expected.Width}, y {index / expected.Width % expected.Height}";
            Assert.Fail($"With {when}, the sample at {place} is {actual.Samples[index]} and not {expected.Samples[index]}.");
        }
    }
}
