using System.Collections;

namespace RenderFarm.Algorithms.BlueNoise.Sequential;

/// <summary>
/// The points that the sequential methods start from. Without them, filling voids would make a lattice.
/// </summary>
internal static class SeedPattern
{
    private const int WidestCell = 32;
    private const int NarrowestCell = 4;

    public static int ScatteredCount(Mask mask) => (int)Math.Max(1, mask.Pixels / 10);

    public static int JitteredCount(Mask mask) => Cells(mask.Width) * Cells(mask.Height);

    /// <summary>A tenth of a layer's pixels, drawn at random.</summary>
    public static IEnumerable<Spot> Scattered(Mask mask, int layer)
    {
        var key = Hash.Combine(mask.Seed, ~layer - 1);
        var taken = new BitArray((int)mask.Pixels);
        for (int draw = 0, missing = ScatteredCount(mask); missing > 0; draw++)
        {
            var pixel = (int)(Hash.Combine(key, draw) % (ulong)mask.Pixels);
            if (!taken[pixel])
            {
                taken[pixel] = true;
                missing--;
                yield return new Spot(pixel % mask.Width, pixel / mask.Width, layer);
            }
        }
    }

    /// <summary>
    /// A point anywhere in each cell of a grid, in random order. The cells are wide, so that the grid is lost among the
    /// points of even the lowest 8-bit threshold.
    /// </summary>
    public static IEnumerable<Spot> Jittered(Mask mask, int layer)
    {
        var key = Hash.Combine(mask.Seed, ~layer - 1);
        var (columns, rows) = (Cells(mask.Width), Cells(mask.Height));
        return Enumerable.Range(0, columns * rows).OrderBy(cell => Hash.At(key, 3 * cell)).Select(cell => new Spot(
            Within(cell % columns, columns, mask.Width, Hash.At(key, 3 * cell + 1)),
            Within(cell / columns, rows, mask.Height, Hash.At(key, 3 * cell + 2)),
            layer));
    }

    private static int Cells(int side) => Math.Max(1, side / Math.Clamp(side / 4, NarrowestCell, WidestCell));

    private static int Within(long cell, int cells, int side, uint random)
    {
        var (start, end) = (cell * side / cells, (cell + 1) * side / cells);
        return (int)(start + random % (end - start));
    }
}
