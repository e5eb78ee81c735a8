using System.Runtime.InteropServices;
using RenderFarm.Algorithms.Drawing;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// Adds up each triangle's pixels, as a list of <see cref="ColorSum"/>s. A pixel belongs to the triangle that holds its
/// centre, and to the one on the right where that lies on an edge.
/// </summary>
internal sealed class ColorReduction(ImageNode image, MeshStage mesh, Sampling sampling) : Reduction(image, null, [mesh])
{
    public override long TaskMemory => 4 * PassBytes;

    public override long PassBytes => Unsafe.SizeOf<ColorSum>() * mesh.MostTriangles;

    /// <summary>
    /// The pass before the last merge. Its reader does that merge itself, and saves storing the result.
    /// </summary>
    public Pass LastPartials(int frame)
    {
        var result = ResultFor(frame);
        return result with { Round = Math.Max(0, result.Round - 1) };
    }

    protected override Blob Measure(StageTask task, Rect area)
    {
        var sums = new List<ColorSum>();
        using var evaluator = task.Evaluator();
        foreach (var block in evaluator.Blocks(area, Image))
        {
            using var pixels = evaluator.Read(Image, block);
            using var runs = Blob.Rent<PixelRun>(block.Height);
            foreach (var bin in mesh.Bins.Touching(block))
            {
                using var facets = mesh.Read(task.Blobs, task.Pass.Frame, bin);
                Measure(facets.As<Facet>(), pixels, block.Intersect(mesh.Bins[bin]), runs.As<PixelRun>(), sums);
            }
        }

        return Blob.Copy<ColorSum>(CollectionsMarshal.AsSpan(sums));
    }

    [MethodImpl(Kernel)]
    protected override Blob Merge(IEnumerable<Blob> partials)
    {
        var table = ColorSum.Table(mesh.MostTriangles);
        var totals = table.As<ColorSum>();
        foreach (var partial in partials)
        {
            ColorSum.AddUp(partial.As<ColorSum>(), totals);
        }

        var count = 0;
        foreach (var total in totals)
        {
            if (total.Pixels >= 0)
            {
                totals[count++] = total;
            }
        }

        table.Truncate(count * Unsafe.SizeOf<ColorSum>());
        return table;
    }

    /// <summary>The first pixel of a row whose centre is not left of an edge that runs downward.</summary>
    [MethodImpl(Inline)]
    private static int Crossing(Vertex top, Vertex bottom, int y)
    {
        var height = (long)bottom.Y - top.Y;
        var (whole, rest) = Math.DivRem((2L * (y - top.Y) + 1) * (bottom.X - top.X) - height, 2 * height);
        return top.X + (int)whole + (rest > 0 ? 1 : 0);
    }

    [MethodImpl(Inline)]
    private static Rect CentroidPixel(Triangle shape)
    {
        // Division rounds towards zero, and a wrapped triangle may lie before the origin.
        var (x, y) = (shape.A.X + shape.B.X + shape.C.X, shape.A.Y + shape.B.Y + shape.C.Y);
        return new Rect(x < 0 ? -1 : x / 3, y < 0 ? -1 : y / 3, 1, 1);
    }

    /// <summary>Lists a triangle's pixels within an area, row by row.</summary>
    [MethodImpl(Kernel)]
    private static Span<PixelRun> RunsOf(Triangle shape, Rect area, Tile pixels, Span<PixelRun> runs)
    {
        var (top, middle, bottom) = shape.Downward();
        var count = 0;
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var one = Crossing(top, bottom, y);
            var other = y < middle.Y ? Crossing(top, middle, y) : Crossing(middle, bottom, y);
            var (start, end) = (Math.Max(Math.Min(one, other), area.X), Math.Min(Math.Max(one, other), area.Right));
            runs[count] = new PixelRun(Offset(pixels, start, y), end - start);
            count += start < end ? 1 : 0;
        }

        return runs[..count];
    }

    [MethodImpl(Inline)]
    private static int Offset(Tile pixels, int x, int y) => (y - pixels.Area.Y) * pixels.Stride + x - pixels.Area.X;

    [MethodImpl(Kernel)]
    private static long Sum(ReadOnlySpan<float> plane, ReadOnlySpan<PixelRun> runs)
    {
        var sum = Vector512<long>.Zero;
        foreach (var (start, length) in runs)
        {
            for (var x = 0; x < length; x += Count)
            {
                // NaN counts as zero.
                var value = Load(plane, start + x) & First(length - x);
                var counted = Clamp(value & Vector512.Equals(value, value), -ColorSum.Largest, ColorSum.Largest);
                var fixedPoint = Truncate(Vector512.Round(counted * All((float)ColorSum.One)));
                sum += Vector512.WidenLower(fixedPoint) + Vector512.WidenUpper(fixedPoint);
            }
        }

        return Vector512.Sum(sum);
    }

    [MethodImpl(Kernel)]
    private void Measure(ReadOnlySpan<Facet> facets, Tile pixels, Rect area, Span<PixelRun> room, List<ColorSum> sums)
    {
        foreach (ref readonly var facet in facets)
        {
            var shared = facet.Shape.Bounds.Intersect(area);
            if (shared.IsEmpty)
            {
                continue;
            }

            var sum = new ColorSum { Triangle = facet.Number };
            var runs = sampling == Sampling.Mean ? RunsOf(facet.Shape, shared, pixels, room) : [];
            foreach (var run in runs)
            {
                sum.Pixels += run.Length;
            }

            if (runs.IsEmpty)
            {
                var centroid = CentroidPixel(facet.Shape);
                if (!area.Contains(centroid))
                {
                    continue;
                }

                room[0] = new PixelRun(Offset(pixels, centroid.X, centroid.Y), 1);
                runs = room[..1];
            }

            for (var channel = 0; channel < pixels.Channels; channel++)
            {
                sum.Channels[channel] = Sum(pixels.Plane(channel), runs);
            }

            sums.Add(sum);
        }
    }

    /// <param name="Start">The offset in a plane.</param>
    private readonly record struct PixelRun(int Start, int Length);
}
