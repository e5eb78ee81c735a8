using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>
/// The points of the cells under an area and in a margin around it, hashed once for all its pixels. A row of cells has
/// a slot for its cells' first points, one for their second, and so on. A slot has a line of floats for each of x and
/// y within the cell, z within the cell, and id.
/// </summary>
internal sealed class PointTable : IDisposable
{
    public const int Y = 1;
    public const int Z = 2;
    public const int Id = 3;
    public const int Lines = 4;

    /// <summary>The x in a slot that a cell does not use: too far away to be anyone's neighbour.</summary>
    public const float Absent = 1e6f;

    private const int SwingX = 4;
    private const int SwingY = 5;
    private const int DrawsInSlot = 6;

    private readonly WorleyFrame _frame;
    private readonly Blob _points;
    private readonly int[] _columns;

    /// <param name="cells">The cells that hold pixels.</param>
    public PointTable(WorleyFrame frame, Lattice lattice, Rect cells, int margin)
    {
        _frame = frame;
        Lattice = lattice;
        Margin = margin;
        Cells = cells.Inflate(margin);

        // The search loads sixteen cells from any column on.
        LineLength = RoundUp(Cells.Width) + Count;
        RowLength = LineLength * Lines * frame.Thresholds.Length;
        _columns = new int[RoundUp(Cells.Width)];
        for (var column = 0; column < _columns.Length; column++)
        {
            _columns[column] = lattice.Across.Source(Cells.X + column);
        }

        var layerMargin = frame.IsSolid ? margin : 0;
        Slots = new int[Cells.Height * (2 * layerMargin + 1)];
        MiddleLayer = Cells.Height * layerMargin;
        _points = Blob.Rent<float>((long)RowLength * Slots.Length);
        for (var index = 0; index < Slots.Length; index++)
        {
            var row = Cells.Y + index % Cells.Height;
            var key = lattice.RowKey(index / Cells.Height - layerMargin, row);
            Slots[index] = FillRow(key, row, Points.Slice(index * RowLength, RowLength));
        }
    }

    public Lattice Lattice { get; }

    public int Margin { get; }

    /// <summary>The cells of each layer, with the margin.</summary>
    public Rect Cells { get; }

    public int LineLength { get; }

    public int RowLength { get; }

    /// <summary>The index of the first row in the slice's own layer.</summary>
    public int MiddleLayer { get; }

    /// <summary>For each row, the most points that one of its cells has.</summary>
    public int[] Slots { get; }

    public Span<float> Points => _points.As<float>();

    public void Dispose() => _points.Dispose();

    private int FillRow(ulong key, int row, Span<float> target)
    {
        var slot = 0;
        for (; slot < _frame.Thresholds.Length; slot++)
        {
            var lines = target[(slot * Lines * LineLength)..];
            var draws = slot * DrawsInSlot;
            Draw(Hash.Combine(key, draws), lines);
            Draw(Hash.Combine(key, draws + Y), lines[(Y * LineLength)..]);
            if (_frame.IsSolid)
            {
                Draw(Hash.Combine(key, draws + Z), lines[(Z * LineLength)..]);
            }
            else if (Lattice.TurnsAcross != 0 || Lattice.TurnsDown != 0)
            {
                Swing(Hash.Combine(key, draws + SwingX), Lattice.TurnsAcross, lines);
                Swing(Hash.Combine(key, draws + SwingY), Lattice.TurnsDown, lines[(Y * LineLength)..]);
            }

            if (_frame.Settings.Feature == Feature.Id)
            {
                Draw(Hash.Combine(key, draws + Id), lines[(Id * LineLength)..], spread: 1);
            }

            if (_frame.IsPoisson && !Thin(Hash.Combine(key, -1), row, slot, lines))
            {
                break;
            }
        }

        return slot;
    }

    private void Draw(ulong key, Span<float> line) => Draw(key, line, _frame.Jitter);

    [MethodImpl(Kernel)]
    private void Draw(ulong key, Span<float> line, float spread)
    {
        for (var x = 0; x < _columns.Length; x += Count)
        {
            var unit = Hash.Unit(Hash.At(key, Load<int>(_columns, x)));
            Store(line, x, Fma(unit - All(0.5f), All(spread), All(0.5f)));
        }
    }

    /// <summary>
    /// Moves a coordinate as the shadow of a point on a turning sphere. That is smooth, stays in the cell, and by
    /// Archimedes' theorem is uniform at every phase, so all frames have the statistics of a still.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Swing(ulong key, double turns, Span<float> line)
    {
        var phase = All((float)(turns - Math.Floor(turns)));
        var (cosine, sine) = (VectorMath.CosTurns(phase), VectorMath.SinTurns(phase));
        var radius = All(_frame.Jitter / 2);
        for (var x = 0; x < _columns.Length; x += Count)
        {
            var start = Load<float>(line, x) - All(0.5f);
            var bearing = VectorMath.CosTurns(Hash.Unit(Hash.At(key, Load<int>(_columns, x))));
            var quarter = Vector512.Sqrt(Max((radius - start) * (radius + start), Floats.Zero)) * bearing;
            Store(line, x, Clamp(Fma(start, cosine, Fma(quarter, sine, All(0.5f))), 0, 1));
        }
    }

    /// <summary>Empties a slot in the cells that have fewer points, and says whether any cell still uses it.</summary>
    [MethodImpl(Kernel)]
    private bool Thin(ulong key, int row, int slot, Span<float> line)
    {
        // A small torus could have no point at all, so its first cell always keeps one.
        var keepsOne = slot == 0 && Lattice.Across.Wraps && Lattice.Down.Wraps && Lattice.Down.Source(row) == 0;
        var used = Floats.Zero;
        for (var x = 0; x < _columns.Length; x += Count)
        {
            var columns = Load<int>(_columns, x);
            var kept = Vector512.GreaterThanOrEqual(Hash.Unit(Hash.At(key, columns)), All(_frame.Thresholds[slot]));
            if (keepsOne)
            {
                kept |= Vector512.Equals(columns, Ints.Zero).AsSingle();
            }

            Store(line, x, Select(kept, Load<float>(line, x), All(Absent)));
            used |= kept;
        }

        return used.AsInt32() != Ints.Zero;
    }
}
