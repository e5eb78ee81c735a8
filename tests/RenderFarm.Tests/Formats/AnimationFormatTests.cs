using RenderFarm.Storage.Formats;
using SixLabors.ImageSharp;

namespace RenderFarm.Tests.Formats;

/// <summary>GIF and APNG.</summary>
public sealed class AnimationFormatTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("7", 1, "gray", 1, 1)]
    [InlineData("5-1x-2, 9", 4, "rgba", 151, 70)]
    [InlineData("3, 0", 3, "rgb24", 1201, 900)]
    public void An_apng_holds_each_frame_exactly_in_the_order_asked_for(
        string set, int channels, string format, int width, int height)
    {
        var card = TestCard.Patches(width, height, channels);
        card.Render(_folder, """{ "path": "a.apng" }""", $$""" "frames": "{{set}}" """);
        var frames = FrameSet.Parse(set, 10);
        var read = Decoders.ByFfmpeg(_folder["a.apng"], format).Chunk(width * height * channels).ToList();
        Assert.Equal(frames.Length, read.Count);
        Assert.All(frames.Zip(read), pair => Assert.Equal(0, card.Errors(pair.Second, pair.First).Largest));

        // A decoder of stills shows the first frame.
        Assert.Equal(0, card.Errors(Decoders.ByImageSharp(_folder["a.apng"], channels), frames[0]).Largest);
    }

    [Theory]
    [InlineData("7", 1, 1)]
    [InlineData("5-1x-2, 9", 301, 170)]
    public void A_gray_gif_holds_each_frame_exactly_in_the_order_asked_for(string set, int width, int height)
    {
        var card = TestCard.Patches(width, height, 1);
        card.Render(_folder, """{ "path": "a.gif" }""", $$""" "frames": "{{set}}" """);
        Assert.All(FrameSet.Parse(set, 10).Index(), frame =>
            Assert.Equal(0, card.Errors(Decoders.ByImageSharp(_folder["a.gif"], 1, frame.Index), frame.Item).Largest));
    }

    [Fact]
    public void A_gif_of_few_colours_is_exact_even_where_later_frames_bring_new_ones()
    {
        var card = new TestCard(90, 60, 3, (channel, x, y, frame) => TestPicture.Noise(channel, x / 15 + 6 * frame, y / 15));
        card.Render(_folder, """{ "path": "a.gif" }""", """ "frames": "0-3" """);
        var read = Decoders.ByFfmpeg(_folder["a.gif"], "rgb24").Chunk(90 * 60 * 3);
        Assert.Equal([0, 0, 0, 0], read.Select((pixels, frame) => card.Errors(pixels, frame).Largest));
    }

    [Fact]
    public void A_gif_of_many_colours_is_close_and_what_stands_still_does_not_flicker()
    {
        var slopes = TestCard.Slopes(200, 120, 3);
        var card = new TestCard(200, 120, 3, (channel, x, y, frame) => slopes.Sample(channel, x, y, y < 60 ? frame : 0));
        card.Render(_folder, """{ "path": "a.gif" }""", """ "frames": "0-15" """);
        var read = Decoders.ByFfmpeg(_folder["a.gif"], "rgb24").Chunk(200 * 120 * 3).ToList();
        Assert.Equal(16, read.Count);
        Assert.All(read, (pixels, frame) => Assert.InRange(card.Errors(pixels, frame).Mean, 0, 6));
        Assert.All(read, pixels => Assert.Equal(read[0][(200 * 60 * 3)..], pixels[(200 * 60 * 3)..]));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void What_is_clear_in_a_gif_does_not_show_the_frame_before(int channels)
    {
        var card = new TestCard(
            4, 1, channels, (channel, x, _, frame) => channel < channels - 1 ? 1 : x == frame ? 0.6f : 0.4f);
        card.Render(_folder, """{ "path": "a.gif" }""", """ "frames": "0-2" """);
        var alphas = Decoders.ByFfmpeg(_folder["a.gif"], "rgba").Chunk(4).Select(pixel => (int)pixel[3]);
        Assert.Equal([255, 0, 0, 0, 0, 255, 0, 0, 0, 0, 255, 0], alphas);
    }

    [Fact]
    public void Frames_keep_time_without_drift_and_loop_forever()
    {
        TestCard.Slopes(8, 8, 3)
            .Render(_folder, """{ "path": "a.gif" }, { "path": "a.apng" }""", """ "frames": "0-47", "fps": 24 """);
        foreach (var (name, tolerance) in new[] { ("a.gif", 0.0051), ("a.apng", 0.001) })
        {
            var times = Decoders.Times(Decoders.Probe(_folder[name]));
            Assert.Equal(48, times.Length);
            Assert.All(times, (time, position) => Assert.Equal(position / 24.0, time, tolerance));
        }

        using var gif = Image.Load(_folder["a.gif"]);
        Assert.Equal(0, gif.Metadata.GetGifMetadata().RepeatCount);
        Assert.True(File.ReadAllBytes(_folder["a.apng"]).AsSpan().IndexOf("acTL\0\0\0\u0030\0\0\0\0"u8) > 0);
    }

    [Theory]
    [InlineData(24, "24/1")]
    [InlineData(12.5, "25/2")]
    [InlineData(0.01, "1/100")]
    [InlineData(33.3, "333/10")]
    [InlineData(23.976, "24000/1001")]
    [InlineData(29.97, "30000/1001")]
    [InlineData(1000, "1000/1")]
    public void A_rate_becomes_its_plainest_fraction(double fps, string fraction) =>
        Assert.Equal(fraction, FrameRate.Of(fps).ToString());

    [Fact]
    public async Task A_still_image_fills_every_frame_of_several_outputs_at_once()
    {
        Decoders.NeedFfmpeg();
        const string Job = """
            { "width": 32, "height": 16, "frames": "2-0", "steps": [{ "op": "worley" }], "outputs": [
              { "path": "a.gif" }, { "path": "b.gif" }, { "path": "a.apng" }, { "path": "a.mp4" }, { "path": "#.png" }] }
            """;
        (await _folder.Run("render -", Job)).Succeeded();
        Assert.All(
            ["a.gif", "b.gif", "a.apng", "a.mp4"],
            name => Assert.Equal(3, Decoders.Times(Decoders.Probe(_folder[name])).Length));
        Assert.Equal(Decoders.ByImageSharp(_folder["0.png"], 1), Decoders.ByImageSharp(_folder["b.gif"], 1, frame: 2));
    }

    public void Dispose() => _folder.Dispose();
}
