using System.Numerics;
using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Drawing;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// Draws the coloured mesh. Each triangle paints its own half of the strokes along its edges, so it touches no pixel
/// beyond them and strokes never overlap.
/// </summary>
internal sealed class MeshImage(ImageShape shape, ColoredMesh mesh, DrawingStyle style, ulong grainSeed)
    : ImageNode(shape, [mesh], style.IsAnimated), IVectorDrawing
{
    public override double Cost => style.Strokes ? 16 : 8;

    public Node Source => mesh;

    public int Groups => (int)mesh.Bins.Count;

    public long MostTriangles => mesh.MostTriangles;

    public DrawingStyle Style => style;

    /// <summary>A group is a bin, less the triangles that an earlier bin also holds.</summary>
    public IReadOnlyList<ColoredTriangle> Read(ITaskBlobs blobs, int frame, int group)
    {
        var bin = mesh.Bins[group];
        var triangles = new List<ColoredTriangle>();
        using var facets = mesh.Read(blobs, frame, group);
        foreach (var (triangle, color) in facets.As<ColoredFacet>())
        {
            var seen = triangle.Bounds.Intersect(Shape.Bounds);
            if (seen.X >= bin.X && seen.Y >= bin.Y)
            {
                var straight = color.W > 0 ? color / color.W : Vector4.Zero;
                triangles.Add(new ColoredTriangle(triangle, new Color(straight.X, straight.Y, straight.Z, color.W)));
            }
        }

        return triangles;
    }

    public override void Render(Evaluator evaluator, Tile target)
    {
        target.Fill(0);
        var inset = style.Strokes ? style.StrokeWidth.At(evaluator.Frame) / 2 : 0;
        foreach (var bin in mesh.Bins.Touching(target.Area))
        {
            using var facets = mesh.Read(evaluator.Blobs, evaluator.Frame, bin);
            Paint(facets.As<ColoredFacet>(), inset, target, target.Area.Intersect(mesh.Bins[bin]));
        }

        var grain = (float)style.Grain.At(evaluator.Frame);
        if (Shape.HasAlpha || grain > 0)
        {
            Finish(target, grain);
        }
    }

    private static Vector4 Premultiplied(Color color) => new Vector4(color.Red, color.Green, color.Blue, 1) * color.Alpha;

    [MethodImpl(Inline)]
    private static Vector4 Over(Vector4 above, Vector4 below) => above + below * (1 - above.W);

    [MethodImpl(Kernel)]
    private void Paint(ReadOnlySpan<ColoredFacet> facets, double inset, Tile target, Rect clip)
    {
        var painter = new TrianglePainter(target, clip);
        var background = Premultiplied(style.Background);
        Vector4? ink = style.StrokeColor is { } strokeColor ? Premultiplied(strokeColor) : null;
        foreach (ref readonly var facet in facets)
        {
            if (facet.Shape.Bounds.Intersect(clip).IsEmpty)
            {
                continue;
            }

            var face = style.Fills ? Over(facet.Color, background) : background;
            var rim = inset > 0 ? Over(ink ?? facet.Color, face) : face;
            painter.Add(facet.Shape, 0, InChannels(rim));
            if (inset > 0)
            {
                painter.Add(facet.Shape, inset, InChannels(face - rim));
            }
        }
    }

    [MethodImpl(Inline)]
    private Vector4 InChannels(Vector4 color) => Shape.Channels == 2 ? new Vector4(color.X, color.W, 0, 0) : color;

    /// <summary>Makes the colours straight, and adds the same grain to each of them.</summary>
    [MethodImpl(Kernel)]
    private void Finish(Tile target, float grain)
    {
        const float Rounding = 1e-6f;
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var key = Hash.Combine(grainSeed, y);
            var alphas = Shape.HasAlpha ? target.PaddedRow(Shape.ColorChannels, y) : [];
            for (var x = 0; x < target.Width; x += Count)
            {
                var alpha = Floats.One;
                if (!alphas.IsEmpty)
                {
                    // Where a stroke's paint was added and taken away again, what is left is no colour.
                    alpha = Load<float>(alphas, x);
                    alpha &= Vector512.GreaterThan(alpha, All(Rounding));
                    Store(alphas, x, Min(alpha, Floats.One));
                }

                var noise = Fma(Hash.Unit(Hash.At(key, All(target.Area.X + x) + Indices)), All(2 * grain), All(-grain));
                for (var channel = 0; channel < Shape.ColorChannels; channel++)
                {
                    var row = target.PaddedRow(channel, y);
                    Store(row, x, Alpha.Divide(Load<float>(row, x), alpha) + noise);
                }
            }
        }
    }
}
