using System.Numerics;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.BlueNoise;

/// <summary>
/// A set of pixels on a torus, each scored by the energy that the set gives it. Pixels outside the set score below zero.
/// </summary>
/// <remarks>
/// The kernel's sum is the same everywhere, so the largest void among the ones is the tightest cluster of the zeros.
/// Every phase of every method therefore does one thing: it takes the highest scorer out of a crowd.
/// </remarks>
internal sealed class Crowd : IDisposable
{
    /// <summary>The rows, counted through all layers, are padded to a multiple of this.</summary>
    public const int RowGroup = 4;

    private const int Absent = -(1 << 30);

    private readonly Blob _scores;

    /// <summary>Gathers the pixels that bear a mark.</summary>
    /// <param name="marks">A channel a layer. Its area, which may leave the mask, is taken as the torus.</param>
    /// <param name="areZeros">Reverses the tie-breaks, so that ones and zeros agree on which pixel suits a one.</param>
    public Crowd(Mask mask, int level, Tile marks, float mark, bool areZeros)
    {
        (Width, Height, Layers, Stride) = (marks.Width, marks.Height, marks.Channels, marks.Stride);
        Kernel = new Repulsion(mask, level, Width, Height);
        Rows = ScalarMath.DivideUp(Layers * Height, RowGroup) * RowGroup;
        _scores = Blob.Rent<int>((long)Rows * Stride + Count);
        Scores[(Layers * Height * Stride)..].Fill(Absent);

        // Start from an empty torus or a full one, whichever is nearer.
        var members = Enumerable.Range(0, Layers).Sum(layer => CountMarks(marks, layer, mark));
        var startsFull = members > marks.Area.Pixels * Layers / 2;
        Start(mask, marks, mark, startsFull ? Kernel.Total : 0, areZeros ? uint.MaxValue : 0);
        SpreadMinority(marks, mark, startsFull);
    }

    public Repulsion Kernel { get; }

    public int Width { get; }

    public int Height { get; }

    public int Layers { get; }

    public int Stride { get; }

    public int Rows { get; }

    public Span<int> Scores
    {
        [MethodImpl(Inline)]
        get => _scores.As<int>();
    }

    [MethodImpl(Lanes.Kernel)]
    public static int CountMarks(Tile marks, int layer, float mark)
    {
        var count = 0;
        for (var y = marks.Area.Y; y < marks.Area.Bottom; y++)
        {
            var row = marks.PaddedRow(layer, y);
            for (var x = 0; x < marks.Width; x += Count)
            {
                var found = Vector512.Equals(Load<float>(row, x), All(mark)) & First(marks.Width - x);
                count += BitOperations.PopCount(found.ExtractMostSignificantBits());
            }
        }

        return count;
    }

    [MethodImpl(Inline)]
    public int IndexOf(Spot spot) => (spot.Layer * Height + spot.Y) * Stride + spot.X;

    [MethodImpl(Inline)]
    public Spot SpotAt(int index)
    {
        var (row, x) = Math.DivRem(index, Stride);
        var (layer, y) = Math.DivRem(row, Height);
        return new Spot(x, y, layer);
    }

    /// <summary>The same pixel, up to a whole cycle of layers later.</summary>
    [MethodImpl(Inline)]
    public Spot Later(Spot spot, int layers) =>
        spot with { Layer = spot.Layer + layers - (spot.Layer + layers < Layers ? 0 : Layers) };

    [MethodImpl(Inline)]
    public void Remove(Spot spot)
    {
        Spread(spot, -1);
        Scores[IndexOf(spot)] += Absent;
    }

    public void Add(Spot spot)
    {
        Spread(spot, 1);
        Scores[IndexOf(spot)] -= Absent;
    }

    public void Dispose() => _scores.Dispose();

    [MethodImpl(Lanes.Kernel)]
    private void Start(Mask mask, Tile marks, float mark, int energy, uint reversal)
    {
        var columns = new int[Stride];
        for (var x = 0; x < Width; x++)
        {
            columns[x] = ScalarMath.Modulo(marks.Area.X + x, mask.Width);
        }

        var tieBreak = All(Kernel.TieBreak);
        for (var row = 0; row < Layers * Height; row++)
        {
            var (layer, y) = (row / Height, marks.Area.Y + row % Height);
            var key = mask.RowKey(layer, ScalarMath.Modulo(y, mask.Height));
            var marked = marks.PaddedRow(layer, y);
            var scores = Scores.Slice(row * Stride, Stride);
            for (var x = 0; x < Stride; x += Count)
            {
                var isMember = Vector512.Equals(Load<float>(marked, x), All(mark)) & First(Width - x);
                var noise = (Hash.At(key, Load<int>(columns, x)) ^ All(reversal)).AsInt32() & tieBreak;
                Store(scores, x, All(energy) + noise + Vector512.AndNot(All(Absent), isMember.AsInt32()));
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void SpreadMinority(Tile marks, float mark, bool areOutsiders)
    {
        for (var row = 0; row < Layers * Height; row++)
        {
            var (layer, y) = Math.DivRem(row, Height);
            var marked = marks.PaddedRow(layer, marks.Area.Y + y);
            for (var x = 0; x < Width; x += Count)
            {
                var isMember = Vector512.Equals(Load<float>(marked, x), All(mark));
                var found = ((areOutsiders ? ~isMember : isMember) & First(Width - x)).ExtractMostSignificantBits();
                for (; found != 0; found &= found - 1)
                {
                    Spread(new Spot(x + BitOperations.TrailingZeroCount(found), y, layer), areOutsiders ? -1 : 1);
                }
            }
        }
    }

    /// <summary>Adds a point's energy to its surroundings, or takes it away.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Spread(Spot spot, int sign)
    {
        var kernel = Kernel;
        var scores = Scores;
        var (left, top) = (spot.X - kernel.Radius, spot.Y - kernel.Radius);
        left = left < 0 ? ScalarMath.Modulo(left, Width) : left;
        top = top < 0 ? ScalarMath.Modulo(top, Height) : top;

        // The kernel falls in up to four pieces, where it crosses the edges.
        var plane = scores[(spot.Layer * Height * Stride)..];
        var (columns, rows) = (Math.Min(kernel.Width, Width - left), Math.Min(kernel.Height, Height - top));
        AddPiece(plane[(top * Stride + left)..], new Rect(0, 0, columns, rows), sign);
        if (columns < kernel.Width || rows < kernel.Height)
        {
            AddPiece(plane[(top * Stride)..], Rect.FromEdges(columns, 0, kernel.Width, rows), sign);
            AddPiece(plane[left..], Rect.FromEdges(0, rows, columns, kernel.Height), sign);
            AddPiece(plane, Rect.FromEdges(columns, rows, kernel.Width, kernel.Height), sign);
        }

        foreach (var (later, weight) in kernel.InTime)
        {
            scores[IndexOf(Later(spot, later))] += sign * weight;
        }
    }

    [MethodImpl(Inline)]
    private void AddPiece(Span<int> scores, Rect piece, int sign)
    {
        ReadOnlySpan<int> weights = Kernel.Weights;
        var (stride, kernelWidth) = (Stride, Kernel.Width);
        var last = (piece.Width - 1) & -Count;
        var (factor, lastFactor) = (All(sign), All(sign) & First(piece.Width - last).AsInt32());
        var (from, to) = (piece.Y * kernelWidth + piece.X, 0);
        for (var rows = piece.Width > 0 ? piece.Height : 0; rows > 0; rows--, from += kernelWidth, to += stride)
        {
            for (var x = 0; x < last; x += Count)
            {
                Store(scores, to + x, Load<int>(scores, to + x) + Load(weights, from + x) * factor);
            }

            Store(scores, to + last, Load<int>(scores, to + last) + Load(weights, from + last) * lastFactor);
        }
    }
}

/// <summary>A pixel of a crowd, counted from the crowd's own corner.</summary>
internal readonly record struct Spot(int X, int Y, int Layer);
