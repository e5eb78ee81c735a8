using System.Numerics;
using RenderFarm.Algorithms.Drawing;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>
/// Chooses the points. The image is cut into small cells, and each puts forward its pixel with the strongest edge. A
/// candidate's rank is its cell's random lot over its weight, so the lowest ranks are a weighted draw. Lots depend on
/// the place alone: a frame keeps the last one's points wherever the picture has not changed.
/// </summary>
internal sealed class PointChoice(ImageNode strength, int points, ulong seed) : Reduction(strength, null, [])
{
    /// <summary>The strength that flat areas count as, so that they get some points too.</summary>
    public const float Flat = 0.02f;

    /// <summary>
    /// How much a pixel's hash adds to its score. It settles near ties, which a video's noise would flip.
    /// </summary>
    public const float Favour = 0.15f;

    /// <summary>Only a cell's best pixel can be a point, which keeps points on edges and apart.</summary>
    private const double CellsASpacing = 1.6;

    /// <summary>Lots are evenly spread over squares of up to 2 to this power cells.</summary>
    private const int Levels = 6;

    /// <summary>The side of a cell in pixels. A place within it fits two bytes.</summary>
    public int Cell { get; } = (int)Math.Clamp(ImageMesh.Spacing(strength.Shape, points) / CellsASpacing, 1, 256);

    public override long TaskMemory => 8 * TaskPixels / (Cell * Cell) + 64L * points;

    public override long PassBytes => Unsafe.SizeOf<Candidate>() * Math.Min(
        Image.Shape.Bounds.Pixels / (Cell * Cell), points * (Image.Shape.Bounds.Pixels / TaskPixels + 1));

    public Shortlist Result(ITaskBlobs blobs, int frame)
    {
        using var packed = blobs.Read(ResultFor(frame), 0, 0);
        var list = new Shortlist(points);
        list.Add(packed);
        return list;
    }

    /// <summary>A tile answers for the cells that start in it.</summary>
    protected override Blob Measure(StageTask task, Rect area)
    {
        var list = new Shortlist(points);
        var cells =
            Rect.FromEdges(CellsBefore(area.X), CellsBefore(area.Y), CellsBefore(area.Right), CellsBefore(area.Bottom));
        if (cells.IsEmpty)
        {
            return list.Pack();
        }

        var pixels = new Rect(cells.X * Cell, cells.Y * Cell, cells.Width * Cell, cells.Height * Cell);
        using var best = Blob.Rent<long>(cells.Pixels);
        best.Bytes.Clear();
        using var evaluator = task.Evaluator();
        foreach (var block in evaluator.Blocks(pixels.Intersect(Image.Shape.Bounds), Image))
        {
            using var strengths = evaluator.Read(Image, block);
            for (var row = block.Y / Cell; row * Cell < block.Bottom; row++)
            {
                list.EdgePixels += Search(strengths, row, cells.X, best.As<long>()[((row - cells.Y) * cells.Width)..]);
            }
        }

        for (var row = cells.Y; row < cells.Bottom; row++)
        {
            Nominate(best.As<long>().Slice((row - cells.Y) * cells.Width, cells.Width), cells.X, row, list);
        }

        return list.Pack();
    }

    protected override Blob Merge(IEnumerable<Blob> partials)
    {
        var list = new Shortlist(points);
        foreach (var partial in partials)
        {
            list.Add(partial);
        }

        return list.Pack();
    }

    private int CellsBefore(int pixel) => ScalarMath.DivideUp(pixel, Cell);

    /// <summary>Raises each cell's best to what a block holds of a row of cells. Returns the edge pixels there.</summary>
    /// <param name="best">From the high bits down: the score, and the pixel's x and y in its cell.</param>
    [MethodImpl(Kernel)]
    private int Search(Tile strengths, int row, int firstCell, Span<long> best)
    {
        var area = strengths.Area;
        var (top, bottom) = (Math.Max(area.Y, row * Cell), Math.Min(area.Bottom, (row + 1) * Cell));
        var plane = strengths.Plane(0);
        Span<ulong> keys = stackalloc ulong[bottom - top];
        for (var y = top; y < bottom; y++)
        {
            keys[y - top] = Hash.Combine(seed, y);
        }

        Span<int> scores = stackalloc int[Count];
        Span<int> rows = stackalloc int[Count];
        var (cell, within) = Math.DivRem(area.X - firstCell * Cell, Cell);
        var edgePixels = 0;
        for (var x = 0; x < area.Width; x += Count)
        {
            var (highest, highestRow) = (Floats.Zero, Ints.Zero);
            var inside = First(area.Width - x);
            for (var y = top; y < bottom; y++)
            {
                var value = Load<float>(plane, (y - area.Y) * strengths.Stride + x) & inside;
                var luck = Hash.Unit(Hash.At(keys[y - top], All(area.X + x) + Indices));
                var score = (value + All(Flat)) * Fma(luck, All(Favour), All(1f));
                highestRow = Select(
                    Vector512.GreaterThanOrEqual(score, highest).AsInt32(), All(y - row * Cell), highestRow);
                highest = Max(highest, score);
                edgePixels +=
                    BitOperations.PopCount(Vector512.GreaterThan(value, Floats.Zero).ExtractMostSignificantBits());
            }

            Store(scores, 0, highest.AsInt32());
            Store(rows, 0, highestRow);
            for (var lane = 0; lane < Math.Min(Count, area.Width - x); lane++)
            {
                best[cell] = Math.Max(best[cell], ((long)scores[lane] << 32) + (within << 8) + rows[lane]);
                (cell, within) = within + 1 == Cell ? (cell + 1, 0) : (cell, within + 1);
            }
        }

        return edgePixels;
    }

    [MethodImpl(Kernel)]
    private void Nominate(ReadOnlySpan<long> best, int firstCell, int row, Shortlist list)
    {
        Span<float> lots = stackalloc float[Count];
        for (var index = 0; index < best.Length; index++)
        {
            if (index % Count == 0)
            {
                Store(lots, 0, Lots(All(firstCell + index) + Indices, row));
            }

            var weight = BitConverter.Int32BitsToSingle((int)(best[index] >> 32));
            var place = new Vertex((firstCell + index) * Cell + (byte)(best[index] >> 8), row * Cell + (byte)best[index]);
            list.Add(new Candidate(BitConverter.SingleToUInt32Bits(lots[index % Count] / weight), place));
        }
    }

    /// <summary>
    /// Numbers from 0 to 1, as in an ordered dither whose squares are each flipped at random. Those below any level are
    /// evenly spread, so points seldom clump as a plain hash's would.
    /// </summary>
    [MethodImpl(Kernel)]
    private Floats Lots(Ints x, int y)
    {
        var digits = Bits.Zero;
        for (var level = 0; level < Levels; level++, x >>= 1, y >>= 1)
        {
            var flips = Hash.At(Hash.Combine(Hash.Combine(seed, -2 - level), y >> 1), x >> 1);
            var (column, row) = ((x.AsUInt32() ^ flips) & Bits.One, (All((uint)y) ^ (flips >> 1)) & Bits.One);
            digits = (digits << 2) | ((column ^ row) << 1) | row;
        }

        var rest = Hash.At(Hash.Combine(Hash.Combine(seed, -2 - Levels), y), x);
        return Hash.Unit((digits << (32 - 2 * Levels)) | (rest >> (2 * Levels)));
    }
}
