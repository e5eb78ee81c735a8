using System.Numerics;
using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Algorithms.LowPoly;

/// <param name="Color">Red, green, blue and alpha, premultiplied.</param>
internal readonly record struct ColoredFacet(Triangle Shape, Vector4 Color);

/// <summary>Stores the mesh's bins again, with each triangle's colour beside it.</summary>
internal sealed class ColoredMesh(MeshStage mesh, ColorReduction colors) : Stage([mesh, colors], colors.IsAnimated)
{
    public TileGrid Bins => mesh.Bins;

    public long MostTriangles => mesh.MostTriangles;

    public override string Kind => "whole";

    public override long TaskMemory => colors.TaskMemory;

    public override long PassBytes => Unsafe.SizeOf<ColoredFacet>() * MostTriangles;

    public override long TaskPixels => 16 * MostTriangles;

    public override long Parts(Pass pass) => 1;

    /// <summary>A bin's <see cref="ColoredFacet"/>s.</summary>
    public Blob Read(ITaskBlobs blobs, int frame, long bin) => blobs.Read(ResultFor(frame), 0, (int)bin);

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        needs.Add(mesh, pass.Frame);
        needs.Add(colors.LastPartials(pass.Frame));
    }

    public override void Run(StageTask task)
    {
        using var totals = ColorSum.Table(MostTriangles);
        var partials = colors.LastPartials(task.Pass.Frame);
        for (var part = 0L; part < partials.Parts; part++)
        {
            using var sums = task.Blobs.Read(partials, part, 0);
            ColorSum.AddUp(sums.As<ColorSum>(), totals.As<ColorSum>());
        }

        for (var bin = 0; bin < Bins.Count; bin++)
        {
            using var facets = mesh.Read(task.Blobs, task.Pass.Frame, bin);
            task.Write(bin, Colored(facets.As<Facet>(), totals.As<ColorSum>()));
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private Blob Colored(ReadOnlySpan<Facet> facets, ReadOnlySpan<ColorSum> totals)
    {
        var blob = Blob.Rent<ColoredFacet>(facets.Length);
        var colored = blob.As<ColoredFacet>();
        for (var index = 0; index < facets.Length; index++)
        {
            colored[index] = new ColoredFacet(facets[index].Shape, totals[facets[index].Number].Mean(colors.Image.Shape));
        }

        return blob;
    }
}
