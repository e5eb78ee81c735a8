using System.Net;
using RenderFarm.Storage.Formats.Video;
using RenderFarm.Storage.Thumbnails;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Thumbnails;

public sealed class ThumbnailTests : IDisposable
{
    /// <summary>Smooth, so that a few samples of a cell come close to the mean of all.</summary>
    private const string Steps = """[{ "op": "worley", "cell": 400 }, { "op": "ramp", "colors": ["#f20", "#1c4", "#23f"] }]""";

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(2100, 1400, "png tif exr jpg dzi", 128, 85)]
    [InlineData(600, 900, "gif apng webp", 85, 128)]
    [InlineData(600, 900, "mp4", 85, 128)]
    [InlineData(41, 7, "png", 41, 7)]
    [InlineData(3000, 2, "tif", 128, 1)]
    public async Task A_thumbnail_is_the_picture_shrunk_whatever_its_format(
        int width, int height, string formats, int smallWidth, int smallHeight)
    {
        Assert.SkipWhen(formats == "mp4" && Ffmpeg.Find() is null, "The test needs ffmpeg.");
        string Job(string format) =>
            $$"""{ "width": {{width}}, "height": {{height}}, "steps": {{Steps}}, "outputs": [{ "path": "a.{{format}}" }] }""";
        (await _folder.Run("render -", Job("png"))).Succeeded();
        using var expected = Image.Load<Rgba32>(_folder["a.png"]);
        expected.Mutate(image => image.Resize(smallWidth, smallHeight, KnownResamplers.Box));

        await using var farm = await Start(_folder);
        foreach (var format in formats.Split(' '))
        {
            var pixels = await PixelsOf(farm, (await farm.WaitFor(await farm.Submit(Job(format)))).Id);
            Assert.Equal((smallWidth, smallHeight), (pixels.GetLength(1), pixels.GetLength(0)));
            Assert.InRange(MeanError(expected, pixels), 0, 6);
        }
    }

    [Fact]
    public async Task An_animation_shows_its_middle_frame_and_the_thumbnail_goes_with_the_job()
    {
        await using var farm = await Start(_folder);
        var job = await farm.WaitFor(await farm.Submit("""
            { "width": 64, "height": 64, "frames": "1-9",
              "steps": [{ "op": "fractal-noise", "dx": 5 }], "outputs": [{ "path": "#.png" }] }
            """));

        using var middle = Image.Load<Rgba32>(_folder[$"store/outputs/{job.Id}/5.png"]);
        Assert.InRange(MeanError(middle, await PixelsOf(farm, job.Id)), 0, 4);
        (await farm.Run($"delete {job.Id}")).Succeeded();
        await farm.UntilEmpty("jobs");
        Assert.Equal(HttpStatusCode.NotFound, (await Thumbnail(farm, job.Id)).StatusCode);
    }

    [Fact]
    public async Task A_huge_picture_fills_its_thumbnail_in_from_the_top()
    {
        await using var farm = await Start(_folder);
        var id = await farm.Submit(Endless.Replace("\"fractal-noise\", \"gray\": true", "\"worley\""));
        await Until(async () => (await Thumbnail(farm, id)).StatusCode == HttpStatusCode.OK);

        // Browsers heed the top bit of each pixel, which ImageSharp does not.
        var file = await (await Thumbnail(farm, id)).Content.ReadAsByteArrayAsync(Cancellation);
        var first = BitConverter.ToInt32(file, 10);
        Assert.Equal((2 * 128 * 128, 1, 0), (file.Length - first, file[first + 1] >> 7, file[^1] >> 7));
    }

    [Theory]
    [InlineData("#f008", 0x7C00, 0.53)]
    [InlineData("#0f00", 0x03E0, 0)]
    [InlineData("#fff", 0x7FFF, 1)]
    public async Task Alpha_becomes_the_share_of_pixels_that_show(string color, int bits, double share)
    {
        await using var farm = await Start(_folder);
        var job = await farm.WaitFor(await farm.Submit($$"""
            { "width": 8, "height": 8, "steps": [{ "op": "constant", "color": "{{color}}" }], "outputs": [{ "path": "a.png" }] }
            """));

        var file = await (await Thumbnail(farm, job.Id)).Content.ReadAsByteArrayAsync(Cancellation);
        var pixels = file[^128..].Chunk(2).Select(pixel => BitConverter.ToUInt16(pixel)).ToList();
        Assert.All(pixels, pixel => Assert.Equal(bits, pixel & 0x7FFF));
        Assert.Equal(share, pixels.Average(pixel => pixel >> 15), 1.0 / 16);
    }

    [Fact]
    public async Task A_job_with_no_pixels_has_none()
    {
        await using var farm = await Start(_folder);
        var job = await farm.WaitFor(await farm.Submit("""
            { "width": 64, "height": 64, "steps": [{ "op": "worley" }, { "op": "low-poly" }], "outputs": [{ "path": "a.svg" }] }
            """));

        Assert.Equal((JobState.Completed, HttpStatusCode.NoContent), (job.State, (await Thumbnail(farm, job.Id)).StatusCode));
    }

    [Theory]
    [InlineData(1, 1, 1, 1)]
    [InlineData(1000, 128, 7, 1)]
    [InlineData(65_536, 128, 1024, 2)]
    [InlineData(1_000_003, 128, 1024, 31)]
    [InlineData(1 << 28, 128, 1024, 8192)]
    public void Each_cell_belongs_to_one_piece_and_is_sampled_inside_it(int length, int cells, int pieceLength, int stride)
    {
        var axis = new ThumbnailAxis(length, cells, pieceLength, stride);
        var (next, piecesUsed) = (0, 0);
        for (var start = 0; start < length; start += pieceLength * stride)
        {
            var (first, count) = axis.CellsOf(start);
            var end = Math.Min(length, start + pieceLength);
            var positions = axis.PositionsIn(start, end);
            Assert.Equal((next, count * axis.Taps), (first, positions.Length));
            Assert.Equal(positions.Order(), positions);
            Assert.All(positions, position => Assert.InRange(position, start, end - 1));
            (next, piecesUsed) = (next + count, piecesUsed + Math.Sign(count));
        }

        Assert.Equal(cells, next);
        Assert.InRange(piecesUsed, 1, stride > 1 ? 32 : cells);
    }

    private static async Task Until(Func<Task<bool>> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        while (!await condition())
        {
            await Task.Delay(20, deadline.Token);
        }
    }

    private static Task<HttpResponseMessage> Thumbnail(TestCoordinator farm, string id) =>
        farm.Http.GetAsync($"/api/jobs/{id}/thumbnail", Cancellation);

    /// <summary>By row and column, as ImageSharp reads them.</summary>
    private static async Task<Rgba32[,]> PixelsOf(TestCoordinator farm, string id)
    {
        var file = await (await Thumbnail(farm, id)).Content.ReadAsByteArrayAsync(Cancellation);
        Assert.InRange(file.Length, 1, 33_000);
        using var image = Image.Load<Rgba32>(file);
        var pixels = new Rgba32[image.Height, image.Width];
        for (var index = 0; index < pixels.Length; index++)
        {
            var (y, x) = Math.DivRem(index, image.Width);
            pixels[y, x] = image[x, y];
        }

        return pixels;
    }

    private static double MeanError(Image<Rgba32> expected, Rgba32[,] actual) => Enumerable.Range(0, actual.Length)
        .Select(index => Math.DivRem(index, expected.Width))
        .Select(place => expected[place.Remainder, place.Quotient].ToVector4() - actual[place.Quotient, place.Remainder].ToVector4())
        .Average(error => 255 * Math.Sqrt(error.LengthSquared() / 3));
}
