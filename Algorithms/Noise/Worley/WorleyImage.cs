using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>Sums the octaves of Worley noise over a region.</summary>
internal sealed class WorleyImage(WorleySettings settings, double cost)
    : ImageNode(settings.Shape, [], settings.IsAnimated)
{
    // A region is cut into patches of about so many cells, so that a patch's points stay in the cache.
    private const int PatchColumns = 112;
    private const int PatchRows = 32;
    private const int WidestPatch = 512;

    // A search that outruns its table must start a wider one, which costs more than a little spare margin.
    private const double SpareReach = 0.2;

    public override double Cost => cost;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var frame = evaluator.Remember(this, () => new WorleyFrame(settings, evaluator.Frame));
        var search = BandSearch.For(frame);
        var area = target.Area;
        target.Fill(frame.Mix.Offset);
        foreach (var lattice in frame.Lattices)
        {
            var width = RoundUp((int)Math.Min(PatchColumns / lattice.Across.CellsPerPixel, WidestPatch));
            var height = RoundUp((int)Math.Min(PatchRows / lattice.Down.CellsPerPixel, area.Height));
            var patches = new TileGrid(area, width, height);
            for (var index = 0L; index < patches.Count && lattice.Weight > 0; index++)
            {
                evaluator.Cancellation.ThrowIfCancellationRequested();
                AddPatch(frame, search, lattice, patches[index], target);
            }
        }

        if (settings.Normalize)
        {
            Clip(target.Plane(0), (target.Height - 1) * target.Stride + target.Width);
        }
    }

    [MethodImpl(Kernel)]
    private static void AddPatch(WorleyFrame frame, BandSearch search, Lattice lattice, Rect patch, Tile target)
    {
        const int Rows = BandSearch.Rows;
        var width = RoundUp(patch.Width);
        using var scratch = Blob.Rent<float>((2 + Rows * BandSearch.MostRanks) * width);
        var cells = scratch.As<int>()[..width];
        var places = scratch.As<float>().Slice(width, width);
        var found = scratch.As<float>()[(2 * width)..];
        for (var column = 0; column < width; column++)
        {
            var position = lattice.Across.Position(Math.Min(patch.X + column, patch.Right - 1));
            cells[column] = (int)position;
            places[column] = (float)(position - cells[column]);
        }

        var firstBand = patch.Y & -Rows;
        var lastRow = lattice.Down.CellOf((patch.Bottom - 1) | (Rows - 1));
        var under = Rect.FromEdges(cells[0], lattice.Down.CellOf(firstBand), cells[^1] + 1, lastRow + 1);
        var table = new PointTable(frame, lattice, under, (int)Math.Ceiling(frame.Mix.Reach + SpareReach));
        for (var top = firstBand; top < patch.Bottom; top += Rows)
        {
            // No margin is sure to hold enough Poisson points.
            while (!search.Run(table, cells, places, top, found))
            {
                table.Dispose();
                table = new PointTable(frame, lattice, under, table.Margin * 3 / 2 + 1);
            }

            for (var y = Math.Max(top, patch.Y); y < Math.Min(top + Rows, patch.Bottom); y++)
            {
                var row = target.PaddedRow(0, y).Slice(patch.X - target.Area.X, width);
                frame.Mix.Add(found[((y - top) * width)..], Rows * width, lattice.Weight, row);
            }
        }

        table.Dispose();
    }

    [MethodImpl(Kernel)]
    private static void Clip(Span<float> samples, int length)
    {
        for (var index = 0; index < length; index += Count)
        {
            Store(samples, index, Clamp(Load<float>(samples, index), 0, 1));
        }
    }
}
