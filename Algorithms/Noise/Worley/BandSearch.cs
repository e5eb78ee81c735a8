using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>
/// Finds the nearest points for a band of four rows, sixteen columns at a time. Each column looks outward from its own
/// cell, ring by ring, until no cell further out can hold a nearer point. So the search is exact, and it costs about
/// the same at any size of cell.
/// </summary>
internal abstract class BandSearch
{
    /// <summary>Bands start at multiples of this, so a pixel's arithmetic is the same in any region.</summary>
    public const int Rows = 4;

    public const int MostRanks = 4;

    public static BandSearch For(WorleyFrame frame) => frame.Settings.Metric switch
    {
        Metric.Manhattan => For<SumOfLengths>(frame),
        Metric.Chebyshev => For<GreatestLength>(frame),
        Metric.Minkowski => For<SumOfPowers>(frame),
        _ => For<SumOfSquares>(frame),
    };

    /// <summary>Returns false if the table's margin is too narrow.</summary>
    /// <param name="cells">Each column's cell, for whole vectors of columns.</param>
    /// <param name="places">Each column's place in its cell, from 0 to 1.</param>
    /// <param name="found">Takes the measures, by rank, then row, then column.</param>
    public abstract bool Run(
        PointTable table, ReadOnlySpan<int> cells, ReadOnlySpan<float> places, int top, Span<float> found);

    private static BandSearch For<TMetric>(WorleyFrame frame)
        where TMetric : struct, IMetric => frame.Settings switch
        {
            { Feature: Feature.Id } => new RingSearch<TMetric, NearestId>(frame),
            { Weights.Length: 1 } => new RingSearch<TMetric, Nearest>(frame),
            { Weights.Length: 2 } => new RingSearch<TMetric, NearestTwo>(frame),
            _ => new RingSearch<TMetric, NearestFour>(frame),
        };

    private sealed class RingSearch<TMetric, TRanking>(WorleyFrame frame) : BandSearch
        where TMetric : struct, IMetric
        where TRanking : struct, IRanking
    {
        // Gaps are understated by more than any rounding, so that skipping a cell never changes a bit.
        private const float Caution = 0.999f;

        private readonly bool _isSolid = frame.IsSolid;
        private readonly float _exponent = frame.Exponent;

        // Nine cheap points are measured faster than they are ruled out, so there the first ring is a solid square.
        private readonly int _firstRing =
            frame.IsSolid || frame.IsPoisson || frame.Settings.Metric == Metric.Minkowski ? 0 : 1;

        // This is one method so that the four rankings stay in registers.
        [MethodImpl(Kernel)]
        public override bool Run(
            PointTable table, ReadOnlySpan<int> cells, ReadOnlySpan<float> places, int top, Span<float> found)
        {
            ReadOnlySpan<float> points = table.Points;
            var (line, isSolid, firstRing) = (table.LineLength, _isSolid, _firstRing);
            var exponent = All(_exponent);

            // Heights are measured from the top of the first row's cell.
            var down = table.Lattice.Down;
            var homeRow = down.CellOf(top);
            var lastRow = down.CellOf(top + Rows - 1) - homeRow;
            var y0 = All((float)(down.Position(top) - homeRow));
            var y1 = All((float)(down.Position(top + 1) - homeRow));
            var y2 = All((float)(down.Position(top + 2) - homeRow));
            var y3 = All((float)(down.Position(top + 3) - homeRow));
            var z = All(table.Lattice.Depth);
            var edge = Min(y0, All(lastRow + 1f) - y3);
            edge = isSolid ? Min(edge, Min(z, All(1f) - z)) : edge;
            homeRow += table.MiddleLayer - table.Cells.Y;

            TRanking row0 = default, row1 = default, row2 = default, row3 = default;
            for (var column = 0; column < cells.Length; column += Count)
            {
                var x = Load(places, column);
                var lanes = Load(cells, column) - All(cells[column]);
                var homeColumn = cells[column] - table.Cells.X;
                var worst = All(float.MaxValue);
                row0.Clear();
                row1.Clear();
                row2.Clear();
                row3.Clear();
                for (var ring = firstRing; ; ring++)
                {
                    if (ring > table.Margin)
                    {
                        return false;
                    }

                    // The ring's cells are k layers, j rows and i columns from the pixel's own.
                    var isHollow = ring > firstRing;
                    var layers = isSolid ? ring : 0;
                    for (var k = -layers; k <= layers; k++)
                    {
                        var cellZ = All((float)k);
                        for (var j = -ring; j <= lastRow + ring; j++)
                        {
                            var cellY = All((float)j);
                            var gap = Floats.Zero;
                            if (isHollow)
                            {
                                gap = TMetric.Add(TMetric.Of(Gap(cellY, y0, y3), exponent), Gap(cellZ, z, z), exponent);
                                if (!CanImprove(gap, worst))
                                {
                                    continue;
                                }
                            }

                            var tableRow = homeRow + k * table.Cells.Height + j;
                            var slots = table.Slots[tableRow];
                            var start = tableRow * table.RowLength + homeColumn;
                            var endsOnly = isHollow && j > -ring && j < lastRow + ring && k > -ring && k < ring;
                            for (var i = -ring; i <= ring; i += endsOnly ? 2 * ring : 1)
                            {
                                var cellX = All((float)i);
                                if (isHollow && !CanImprove(TMetric.Add(gap, Gap(cellX, x, x), exponent), worst))
                                {
                                    continue;
                                }

                                for (var slot = 0; slot < slots; slot++)
                                {
                                    var at = start + i + slot * PointTable.Lines * line;
                                    var pointX = PickNear(points, at, lanes);
                                    if (slots > 1 && pointX == All(PointTable.Absent))
                                    {
                                        break;
                                    }

                                    var shared = TMetric.Of(pointX + cellX - x, exponent);
                                    if (isSolid)
                                    {
                                        var pointZ = PickNear(points, at + PointTable.Z * line, lanes);
                                        shared = TMetric.Add(shared, pointZ + cellZ - z, exponent);
                                    }

                                    var pointY = PickNear(points, at + PointTable.Y * line, lanes) + cellY;
                                    var id = typeof(TRanking) == typeof(NearestId)
                                        ? PickNear(points, at + PointTable.Id * line, lanes)
                                        : default;
                                    row0.Meet(TMetric.Add(shared, pointY - y0, exponent), id);
                                    row1.Meet(TMetric.Add(shared, pointY - y1, exponent), id);
                                    row2.Meet(TMetric.Add(shared, pointY - y2, exponent), id);
                                    row3.Meet(TMetric.Add(shared, pointY - y3, exponent), id);
                                }
                            }

                            worst = Max(Max(row0.Worst, row1.Worst), Max(row2.Worst, row3.Worst));
                        }
                    }

                    var nextRing = (All((float)ring) + Min(edge, Min(x, All(1f) - x))) * All(Caution);
                    if (!CanImprove(TMetric.Of(nextRing, exponent), worst))
                    {
                        break;
                    }
                }

                var width = cells.Length;
                row0.Save(found, column, Rows * width);
                row1.Save(found, column + width, Rows * width);
                row2.Save(found, column + 2 * width, Rows * width);
                row3.Save(found, column + 3 * width, Rows * width);
            }

            return true;
        }

        [MethodImpl(Inline)]
        private static bool CanImprove(Floats leastPossible, Floats worst) =>
            Vector512.LessThanAny(leastPossible, worst);

        /// <summary>Along one axis, from a range of pixels to the near side of a cell.</summary>
        [MethodImpl(Inline)]
        private static Floats Gap(Floats cell, Floats first, Floats last) =>
            Max(Max(cell - last, first - (cell + All(1f))), Floats.Zero) * All(Caution);
    }
}
