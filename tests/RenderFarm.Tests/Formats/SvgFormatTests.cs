using System.Text.Json;
using System.Xml.Linq;
using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Tests.Formats;

public sealed class SvgFormatTests : IDisposable
{
    private const int Width = 300;
    private const int Height = 200;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("fill")]
    [InlineData("outlined")]
    [InlineData("wireframe")]
    public async Task The_polygons_are_the_triangles_each_once_in_pixel_coordinates(string style)
    {
        await Render($"\"style\": \"{style}\"");
        var root = Root();
        Assert.Equal($"0 0 {Width} {Height}", (string?)root.Attribute("viewBox"));

        var triangles = root.Descendants(Svg + "polygon")
            .Select(polygon => ((string)polygon.Attribute("points")!).Split(' ', ',').Select(int.Parse).ToArray())
            .Select(at => new Triangle(new(at[0], at[1]), new(at[2], at[3]), new(at[4], at[5])))
            .ToList();
        Assert.Distinct(triangles);
        Assert.InRange(triangles.Count, 1150, 1300);
        Assert.Equal(2 * Width * Height, triangles.Sum(triangle => Math.Abs(triangle.TwiceArea)));
    }

    [Theory]
    [InlineData("none", "", 1, 0.5, 24)]
    [InlineData("both", """ "style": "outlined", "strokeWidth": 2 """, 1, 1.5, 40)]
    [InlineData("x", """ "style": "wireframe", "strokeColor": "#036", "background": "#fe9", "strokeWidth": 2 """, 4, 3, 128)]
    public async Task Librsvg_draws_what_the_raster_shows_and_leaves_no_hairlines(
        string wrap, string members, int zoom, double mean, int worst)
    {
        Decoders.NeedFfmpeg("librsvg");
        await Render(members, $"\"wrap\": \"{wrap}\"");
        var drawn = ByLibrsvg(zoom);
        var errors = Decoders.ByImageSharp(_folder["a.png"], 4).Zip(drawn, (ours, theirs) => Math.Abs(ours - theirs)).ToList();
        Assert.InRange(errors.Average(), 0, mean);
        Assert.InRange(errors.Max(), 0, worst);
        Assert.InRange(errors.Where((_, at) => at % 4 == 3).Max(), 0, 1);
    }

    [Theory]
    [InlineData("</title><script>alert('&amp;')</script> ]]> \"é😀\"", null)]
    [InlineData("a\u0001b\uFFFF", "a\uFFFDb\uFFFD")]
    public async Task The_name_of_the_job_stays_text(string name, string? shown)
    {
        await Render("\"grain\": 0.1", $"\"wrap\": \"none\", \"name\": {JsonSerializer.Serialize(name)}");
        Assert.Equal(shown ?? name, Root().Element(Svg + "title")?.Value);
        Assert.Empty(Root().Descendants(Svg + "script"));
    }

    [Fact]
    public async Task The_file_is_the_same_at_any_tile_size()
    {
        await Render("");
        var expected = File.ReadAllBytes(_folder["a.svg"]);
        await Render("", "\"wrap\": \"none\", \"tile\": 47");
        Assert.Equal(expected, File.ReadAllBytes(_folder["a.svg"]));
    }

    [Theory]
    [InlineData("""{ "op": "worley" }""")]
    [InlineData("""{ "op": "worley" }, { "op": "low-poly" }, { "op": "blur" }""")]
    [InlineData("""{ "op": "worley" }, { "op": "low-poly" }, { "op": "blur", "sigma": 0 }""")]
    public async Task Any_other_step_is_refused_when_planning(string steps)
    {
        var result = await _folder.Run("plan -", TestJob.Text(steps, path: "a.svg"));
        Assert.Equal(2, result.Code);
        Assert.Contains("$.outputs[0].path", result.Error);
        Assert.Contains("svg holds the shapes of a low-poly step", result.Error);
    }

    /// <param name="zoom">Draws larger and averages. A wireframe's edges are smoothed twice, which thickens them.</param>
    private double[] ByLibrsvg(int zoom)
    {
        var root = Root();
        root.SetAttributeValue("width", Width * zoom);
        root.SetAttributeValue("height", Height * zoom);
        root.Save(_folder["zoomed.svg"]);
        var drawn = Decoders.ByFfmpeg(_folder["zoomed.svg"], "rgba");
        Assert.Equal(4 * Width * Height * zoom * zoom, drawn.Length);

        var means = new double[4 * Width * Height];
        for (var at = 0; at < drawn.Length; at++)
        {
            var (y, x) = Math.DivRem(at / 4, Width * zoom);
            means[4 * (y / zoom * Width + x / zoom) + at % 4] += (double)drawn[at] / (zoom * zoom);
        }

        return means;
    }

    private XElement Root() => XElement.Load(_folder["a.svg"]);

    private async Task Render(string members, string settings = "\"wrap\": \"none\"") => (await _folder.Run("render -", $$"""
        {
          "steps": [{ "op": "fractal-noise", "power": 1 }, { "op": "low-poly", "points": 600, {{members}} }],
          "outputs": [{ "path": "a.svg" }, { "path": "a.png" }],
          {{TestJob.Size(Width, Height)}}, {{settings}}
        }
        """)).Succeeded();
}
