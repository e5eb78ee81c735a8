using System.Security;
using System.Text;
using RenderFarm.Algorithms.Drawing;
using RenderFarm.Algorithms.Parameters;

namespace RenderFarm.Storage.Formats.Svg;

/// <summary>The markup of a piece of an SVG 1.1 file, in pixel coordinates.</summary>
internal sealed class SvgText(ImageShape shape, DrawingStyle style, int frame)
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    private readonly StringBuilder _text = new();

    private string Size => string.Create(Plain, $"width=\"{shape.Width}\" height=\"{shape.Height}\"");

    public void Open(string? title)
    {
        _text.Append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")
            .Append("<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" ")
            .Append(Plain, $"{Size} viewBox=\"0 0 {shape.Width} {shape.Height}\">\n");
        if (!string.IsNullOrEmpty(title))
        {
            _text.Append("<title>").Append(SecurityElement.Escape(Lawful(title))).Append("</title>\n");
        }

        var grain = style.Grain.At(frame);
        if (grain > 0)
        {
            DefineGrain(grain);
        }

        _text.Append(grain > 0 ? "<g filter=\"url(#grain)\">\n" : "<g>\n");
        if (style.Background.Alpha > 0)
        {
            _text.Append("<rect ").Append(Size);
            Paint("fill", style.Background);
            _text.Append("/>\n");
        }
    }

    public void OpenLayer(bool isFill)
    {
        if (!isFill)
        {
            // The group's opacity, unlike a stroke's, does not double where strokes meet.
            _text.Append(
                Plain,
                $"<g fill=\"none\" stroke-linejoin=\"round\" stroke-width=\"{style.StrokeWidth.At(frame):0.####}\"");
            if (style.StrokeColor is { } color)
            {
                Paint("stroke", color with { Alpha = 1 });
                _text.Append(Plain, $" opacity=\"{color.Alpha:0.###}\"");
            }

            _text.Append(">\n");
        }
        else if (shape.HasAlpha)
        {
            _text.Append("<g id=\"triangles\" shape-rendering=\"crispEdges\">\n");
        }
        else
        {
            // Viewers smooth each polygon alone, which leaves hairlines between neighbours. An unsmoothed copy
            // fills them.
            _text.Append("<use xlink:href=\"#triangles\" shape-rendering=\"crispEdges\"/>\n<g id=\"triangles\">\n");
        }
    }

    public void AddPolygons(IReadOnlyList<ColoredTriangle> triangles)
    {
        foreach (var ((a, b, c), color) in triangles)
        {
            _text.Append(Plain, $"<polygon points=\"{a.X},{a.Y} {b.X},{b.Y} {c.X},{c.Y}\"");
            if (style.Fills || style.StrokeColor is null)
            {
                Paint(style.Fills ? "fill" : "stroke", color);
            }

            _text.Append("/>\n");
        }
    }

    /// <summary>The triangles' edges as one path.</summary>
    public void AddOutlines(IReadOnlyList<ColoredTriangle> triangles)
    {
        _text.Append("<path stroke-linecap=\"round\" d=\"");
        foreach (var ((a, b, c), _) in triangles)
        {
            AddEdge(a, b);
            AddEdge(b, c);
            AddEdge(c, a);
        }

        _text.Append("\"/>\n");
    }

    public void CloseLayer() => _text.Append("</g>\n");

    public void Close() => _text.Append("</g>\n</svg>\n");

    public override string ToString() => _text.ToString();

    /// <summary>XML cannot hold most control characters, even escaped.</summary>
    private static string Lawful(string text) => string.Concat(text.EnumerateRunes()
        .Select(rune => rune.Value is (< ' ' and not ('\t' or '\n')) or 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    /// <summary>As an 8-bit raster has it.</summary>
    private static int Level(float value) => (int)Math.Round(Math.Clamp(value, 0, 1) * 65535.0) >> 8;

    /// <summary>
    /// An edge within the image runs the other way in its other triangle, and is drawn for one of them.
    /// </summary>
    private void AddEdge(Vertex from, Vertex to)
    {
        if ((from.X, from.Y).CompareTo((to.X, to.Y)) < 0 || !IsWithin(from) || !IsWithin(to))
        {
            _text.Append(Plain, $"M{from.X},{from.Y} {to.X},{to.Y}");
        }
    }

    private bool IsWithin(Vertex vertex) =>
        vertex is { X: > 0, Y: > 0 } && vertex.X < shape.Width && vertex.Y < shape.Height;

    private void Paint(string property, Color color)
    {
        _text.Append(Plain, $" {property}=\"#{Level(color.Red):x2}{Level(color.Green):x2}{Level(color.Blue):x2}\"");
        if (color.Alpha < 1)
        {
            _text.Append(Plain, $" {property}-opacity=\"{Math.Max(color.Alpha, 0):0.###}\"");
        }
    }

    /// <summary>The viewer's own noise, made gray and about as strong as the raster's.</summary>
    private void DefineGrain(double grain)
    {
        var gain = 4.5 * grain;
        _text.Append(string.Create(Plain, $"""
            <filter id="grain" filterUnits="userSpaceOnUse" x="0" y="0" {Size} color-interpolation-filters="sRGB">
            <feTurbulence type="fractalNoise" baseFrequency="0.83"/>
            <feColorMatrix values="1 0 0 0 0  1 0 0 0 0  1 0 0 0 0  0 0 0 0 1"/>
            <feComposite in2="SourceGraphic" operator="arithmetic" k2="{gain:0.####}" k3="1" k4="{-gain / 2:0.####}"/>
            <feComposite in2="SourceGraphic" operator="atop"/>
            </filter>

            """).ReplaceLineEndings("\n"));
    }
}
