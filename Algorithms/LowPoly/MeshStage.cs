using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Algorithms.LowPoly;

/// <param name="Number">Which triangle of the mesh this is, or is a wrapped repeat of.</param>
internal readonly record struct Facet(Triangle Shape, int Number);

/// <summary>
/// Triangulates the chosen points in one task. It stores a blob for each bin, a square of the image, with the triangles
/// that may reach into it, so that a tile reads only its own.
/// </summary>
/// <param name="rate">The most points to take for each pixel on an edge, if there is a limit.</param>
internal sealed class MeshStage(PointChoice choice, Track points, Track? rate)
    : Stage([choice], choice.IsAnimated || points.IsAnimated || rate?.IsAnimated == true)
{
    private const int SmallestBin = 256;
    private const int MostBins = 1024;
    private const int FewestPointsInABin = 128;

    public TileGrid Bins { get; } = BinsFor(choice.Image.Shape, (int)points.Greatest);

    public long MostTriangles => ImageMesh.MostTriangles(Shape, (int)points.Greatest);

    public override string Kind => "whole";

    public override long TaskMemory => 160 * MostTriangles;

    public override long PassBytes => Unsafe.SizeOf<Facet>() * MostTriangles;

    public override long TaskPixels => 256 * MostTriangles;

    private ImageShape Shape => choice.Image.Shape;

    public override long Parts(Pass pass) => 1;

    /// <summary>A bin's <see cref="Facet"/>s.</summary>
    public Blob Read(ITaskBlobs blobs, int frame, long bin) => blobs.Read(ResultFor(frame), 0, (int)bin);

    public override void Run(StageTask task)
    {
        var triangles = ImageMesh.Of(Shape, Vertices(task), task.Cancellation);
        var counts = new int[Bins.Count];
        Distribute(triangles, counts, null);
        var bins = Array.ConvertAll(counts, count => Blob.Rent<Facet>(count));
        Array.Clear(counts);
        Distribute(triangles, counts, bins);
        for (var bin = 0; bin < bins.Length; bin++)
        {
            task.Write(bin, bins[bin]);
        }
    }

    private static TileGrid BinsFor(ImageShape shape, int points)
    {
        var bins = new TileGrid(shape.Bounds, SmallestBin, SmallestBin);
        while (bins.Count > Math.Clamp(points / FewestPointsInABin, 1, MostBins))
        {
            bins = new TileGrid(shape.Bounds, 2 * bins.TileWidth, 2 * bins.TileHeight);
        }

        return bins;
    }

    private List<Vertex> Vertices(StageTask task)
    {
        var frame = task.Pass.Frame;
        var list = choice.Result(task.Blobs, frame);
        var wanted = (int)points.At(frame);
        var taken = rate is null ? wanted : (int)Math.Clamp(rate.At(frame) * list.EdgePixels, 1, wanted);
        var vertices = ImageMesh.Frame(Shape, wanted).ToList();
        foreach (var candidate in list.Best(taken))
        {
            vertices.Add(candidate.Place);
        }

        return vertices;
    }

    /// <summary>Counts each bin's triangles, and puts them into the bins if those are given.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Distribute(List<Triangle> triangles, int[] counts, Blob[]? bins)
    {
        var (image, side, columns) = (Bins.Area, Bins.TileWidth, Bins.Columns);
        var repeats = ImageMesh.Repeats(Shape);
        for (var number = 0; number < triangles.Count; number++)
        {
            var bounds = triangles[number].Bounds;
            foreach (var repeat in repeats)
            {
                var seen = bounds.Offset(repeat.X, repeat.Y).Intersect(image);
                if (seen.IsEmpty)
                {
                    continue;
                }

                var facet = new Facet(triangles[number].Offset(repeat.X, repeat.Y), number);
                for (var row = seen.Y / side; row * side < seen.Bottom; row++)
                {
                    for (var column = seen.X / side; column * side < seen.Right; column++)
                    {
                        var bin = row * columns + column;
                        bins?[bin].As<Facet>()[counts[bin]] = facet;
                        counts[bin]++;
                    }
                }
            }
        }
    }
}
