using RenderFarm.Tests.Filters;

namespace RenderFarm.Tests.Ink;

/// <summary>What the stylising operations make of images with nothing in them, and of unusual samples.</summary>
public sealed class PlainPageTests
{
    private const string Clear = "\"#0000\"";

    [Theory]
    [InlineData("0", "\"halftone\"", 0)]
    [InlineData("1", "\"halftone\"", 1)]
    [InlineData("0", "\"halftone\", \"tone\": \"curve\", \"noise\": 0, \"antialias\": true", 0)]
    [InlineData("1", "\"halftone\", \"tone\": \"curve\", \"angles\": 3", 1)]
    [InlineData("1", "\"halftone\", \"iterations\": 0", 1)]
    [InlineData(Clear, "\"halftone\", \"angles\": 4, \"color\": true, \"radius\": 9", 1)]
    [InlineData("0", "\"line-drawing\"", 1)]
    [InlineData("0", "\"line-drawing\", \"tau\": 1, \"rho\": 1", 1)]
    [InlineData("0.37", "\"line-drawing\", \"tau\": 1, \"rho\": 1, \"sigmaC\": 3", 1)]
    [InlineData("0.5", "\"line-drawing\", \"iterations\": 0, \"flowIterations\": 0, \"sigmaM\": 0, \"tau\": 0", 1)]
    [InlineData(Clear, "\"line-drawing\"", 1)]
    [InlineData("0", "\"flow-field\"", 0.5)]
    [InlineData(Clear, "\"flow-field\", \"show\": \"arrows\"", 1)]
    [InlineData("0.37", "\"flow-field\", \"show\": \"vectors\", \"flowRadius\": 12", 0)]
    public void A_flat_image_gives_a_plain_page_at_any_size(string color, string operation, double page)
    {
        foreach (var size in (string[])[TestJob.Size(1, 1), TestJob.Size(45, 31)])
        {
            var steps = $$"""{ "op": "constant", "color": {{color}} }, { "op": {{operation}} }""";
            Assert.Equal([page], PlainImage.Render(steps, $"{size}, \"wrap\": \"none\"").Samples.Distinct());
        }
    }

    [Theory]
    [InlineData("halftone")]
    [InlineData("line-drawing")]
    [InlineData("flow-field")]
    public void Values_beyond_black_and_white_count_as_those(string operation) =>
        Render(clamps: true, operation).AssertMatches(Render(clamps: false, operation), 0);

    [Theory]
    [InlineData("halftone", 0.4, 0.6)]
    [InlineData("line-drawing", 0.5, 0.97)]
    [InlineData("engraving", 0.3, 0.7)]
    [InlineData("comic", 0.2, 0.7)]
    public async Task A_16_bit_file_is_drawn_with_no_options(string source, double darkest, double lightest)
    {
        using var folder = new TempFolder();
        (await folder.Run("render fractal-noise --size 90x70 --set power=0.5 --depth 16 -o deep.png")).Succeeded();
        (await folder.Run($"render {source} -i deep.png -o out.png")).Succeeded();
        using var drawn = ImageFile.Read(folder["out.png"]);
        Assert.Equal((90, 70), (drawn.Width, drawn.Height));
        Assert.InRange(drawn.Samples().Average(), darkest, lightest);
    }

    private static PlainImage Render(bool clamps, string operation) => PlainImage.Render(
        $$"""
        { "op": "fractal-noise", "power": 1 }, { "op": "levels", "black": 0.4, "white": 0.6, "clamp": "{{clamps}}" },
        { "op": "{{operation}}" }
        """,
        TestJob.Size(40, 30));
}
