using RenderFarm.Tests.Formats;

namespace RenderFarm.Tests.Outputs;

public sealed class OutputPlannerTests
{
    [Theory]
    [InlineData(65_501, 8, """ "path": "a.jpg" """, "path", "jpg's limit of 65500 pixels a side")]
    [InlineData(8, 16_384, """ "path": "a.webp" """, "path", "webp's limit of 16383 pixels a side")]
    [InlineData(9000, 9000, """ "path": "a.webp" """, "path", "webp's limit of")]
    [InlineData(65_536, 8, """ "path": "a.gif" """, "path", "gif's limit of 65535 pixels a side")]
    [InlineData(8192, 8192, """ "path": "a.webm" """, "path", "webm's limit of 35651584 pixels a frame")]
    [InlineData(8, 9, """ "path": "a.mp4" """, "path", "even width and height")]
    [InlineData(8, 8, """ "path": "a.r16" """, "path", "one channel")]
    [InlineData(8, 8, """ "path": "a.##.gif" """, "path", "takes no frame number")]
    [InlineData(8, 8, """ "path": "a.jpg", "depth": 16 """, "depth", "jpg holds 8 bits a sample, not 16")]
    [InlineData(8, 8, """ "path": "a.exr", "depth": 8 """, "depth", "exr holds 16 or 32 bits")]
    [InlineData(8, 8, """ "path": "a.png", "quality": 80 """, "quality", "png has no quality")]
    [InlineData(8, 8, """ "path": "a.jpg", "quality": 0 """, "quality", "from 1 to 100")]
    [InlineData(8, 8, """ "path": "a.gif", "mipmaps": true """, "mipmaps", "gif takes no mipmaps")]
    public void What_a_format_cannot_hold_is_refused_with_the_limit(
        int width, int height, string output, string member, string message)
    {
        var error = Refusal(TestCard.Slopes(width, height, 3), $"{{ {output} }}");
        Assert.Equal($"$.outputs[0].{member}", error.Path);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void A_gif_faster_than_browsers_play_is_refused() => Assert.Contains(
        "limit is 50 frames a second",
        Refusal(TestCard.Slopes(8, 8, 3), """{ "path": "a.gif" }""", """ "frames": "0-1", "fps": 60 """).Message);

    [Fact]
    public void A_mipmap_may_not_take_another_outputs_name() => Assert.Contains(
        "also written by",
        Refusal(TestCard.Slopes(8, 8, 3), """{ "path": "a.png", "mipmaps": true }, { "path": "a.mip2.png" }""").Message);

    private static JobError Refusal(TestCard card, string outputs, string settings = "")
    {
        using var folder = new TempFolder();
        return Assert.Single(Assert.Throws<BadJobException>(() => card.Render(folder, outputs, settings)).Errors);
    }
}
