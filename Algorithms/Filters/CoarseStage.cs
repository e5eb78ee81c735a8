using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Filters;

/// <summary>Stores an image at a quarter of its size, filtered by a cubic B-spline.</summary>
internal sealed class CoarseStage(ImageNode finer, CoarseAxis across, CoarseAxis down)
    : TiledStage(finer.Shape with { Width = across.Cells, Height = down.Cells }, [finer], finer.IsAnimated)
{
    private const int Taps = 4 * CoarseAxis.Factor;
    private const int PieceSide = 128;

    public override string Kind => "shrink";

    public CoarseAxis Across { get; } = across;

    public CoarseAxis Down { get; } = down;

    protected override int PreferredTile => 256;

    public override void Run(StageTask task)
    {
        using var evaluator = task.Evaluator();
        using var pixels = Tile.Rent(Grid[task.Part], Shape.Channels);
        var pieces = new TileGrid(pixels.Area, PieceSide, PieceSide);
        for (var index = 0; index < pieces.Count; index++)
        {
            Shrink(evaluator, pieces[index], pixels);
        }

        WriteTile(task, pixels);
    }

    private void Shrink(Evaluator evaluator, Rect piece, Tile target)
    {
        var columns = SplineTaps.For(Across.ToFiner, piece.X, piece.Width);
        var rows = SplineTaps.For(Down.ToFiner, piece.Y, piece.Height);
        var region = new Rect(columns.First, rows.First, columns.Length, rows.Length);
        using var source = evaluator.ReadInBlocks(finer, region);
        using var between = Tile.Rent(region with { Y = piece.Y, Height = piece.Height }, 1);
        var starts = new int[piece.Height * Taps];
        var weights = new float[starts.Length];
        for (var term = 0; term < starts.Length; term++)
        {
            var (row, tap) = Math.DivRem(term, Taps);
            starts[term] = (rows.Offsets[row] + tap) * source.Stride;
            weights[term] = rows.Weights[tap * rows.Offsets.Length + row];
        }

        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            between.Fill(0);
            RowSums.Add(source.Plane(channel), starts, weights, Taps, between, 0);
            for (var y = piece.Y; y < piece.Bottom; y++)
            {
                ShrinkRow(between.Row(0, y), columns, target.PaddedRow(channel, y)[(piece.X - target.Area.X)..]);
            }
        }
    }

    [MethodImpl(Kernel)]
    private static void ShrinkRow(ReadOnlySpan<float> source, SplineTaps taps, Span<float> target)
    {
        var cells = taps.Offsets.Length;
        for (var x = 0; x < cells; x += Count)
        {
            var offsets = Load<int>(taps.Offsets, x);
            var sum = Floats.Zero;
            for (var tap = 0; tap < Taps; tap++)
            {
                sum = Fma(Gather(source, offsets + All(tap)), Load<float>(taps.Weights, tap * cells + x), sum);
            }

            Store(target, x, sum);
        }
    }

    /// <param name="First">The first finer pixel that a run of cells reads, of <paramref name="Length"/> in all.</param>
    /// <param name="Offsets">Each cell's first tap from there, padded to whole vectors.</param>
    /// <param name="Weights">Each tap's weights for every cell.</param>
    private sealed record SplineTaps(int First, int Length, int[] Offsets, float[] Weights)
    {
        public static SplineTaps For(AxisMap map, int firstCell, int cells)
        {
            var offsets = new int[RoundUp(cells)];
            var weights = new float[offsets.Length * Taps];
            var first = (int)Math.Floor(Centre(0)) + 1 - Taps / 2;
            for (var cell = 0; cell < cells; cell++)
            {
                var start = (int)Math.Floor(Centre(cell)) + 1 - Taps / 2;
                var curve =
                    Filter.Cubic.Weight((ToFloats(Indices) + All((float)(start - Centre(cell)))) / (float)map.Scale);
                var total = 0.0;
                for (var tap = 0; tap < Taps; tap++)
                {
                    total += curve[tap];
                }

                offsets[cell] = start - first;
                for (var tap = 0; tap < Taps; tap++)
                {
                    weights[tap * offsets.Length + cell] = (float)(curve[tap] / total);
                }
            }

            return new SplineTaps(first, offsets[cells - 1] + Taps, offsets, weights);

            double Centre(int cell) => Math.FusedMultiplyAdd(firstCell + cell, map.Scale, map.Origin);
        }
    }
}
