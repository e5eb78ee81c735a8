namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>How cells divide one side of the image. A cell is never smaller than a pixel.</summary>
/// <param name="Cells">The cells that the image shows.</param>
internal readonly record struct LatticeAxis(double CellsPerPixel, int Cells, bool Wraps)
{
    public static LatticeAxis Fit(int size, double cell, bool wraps)
    {
        // Rounding error must not settle a tie, or a percentage would give other cells at another size.
        const double Tolerance = 1e-7;
        cell = Math.Max(cell, 1);
        var cells = Math.Max(1, (int)(wraps ? size / cell + 0.5 + Tolerance : Math.Ceiling(size / cell - Tolerance)));
        return new LatticeAxis(wraps ? (double)cells / size : 1 / cell, cells, wraps);
    }

    /// <summary>A pixel's centre, in cells.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Position(int pixel) => (pixel + 0.5) * CellsPerPixel;

    [MethodImpl(Lanes.Inline)]
    public int CellOf(int pixel) => (int)Position(pixel);

    /// <summary>The cell whose points a cell repeats.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Source(int cell) => Wraps && (uint)cell >= Cells ? ScalarMath.Modulo(cell, Cells) : cell;
}

/// <summary>One octave's grid of cells at one frame.</summary>
internal sealed class Lattice
{
    // In the plane a point swings across its cell and back in two cells of z. Its other swing is faster by a ratio
    // with no short period, so that only a loop repeats.
    private const double SwingsAcross = 0.5;
    private const double SwingsDown = 0.618034;

    private readonly ulong _key;
    private readonly long _layer;
    private readonly long _layers;

    /// <param name="pace">The octave's own cells in one cell of z.</param>
    public Lattice(WorleySettings settings, int frame, int octave, double cell, double pace, double weight)
    {
        var (shape, drift) = (settings.Shape, settings.Drift);
        _key = Hash.Combine(settings.Seed, octave);
        Across = LatticeAxis.Fit(shape.Width, cell, shape.WrapsX);
        Down = LatticeAxis.Fit(shape.Height, cell, shape.WrapsY);
        Weight = weight;
        if (settings.Dimensions == 3)
        {
            var depth = drift.At(frame, pace);
            _layer = (long)Math.Floor(depth);
            _layers = Math.Abs(drift.Laps(pace));
            Depth = (float)(depth - Math.Floor(depth));
            Speed = drift.Speed(pace);
        }
        else
        {
            TurnsAcross = drift.At(frame, pace * SwingsAcross);
            TurnsDown = drift.At(frame, pace * SwingsDown);
            Speed = drift.Speed(pace * SwingsAcross);
        }
    }

    public LatticeAxis Across { get; }

    public LatticeAxis Down { get; }

    public double Weight { get; }

    /// <summary>The speed that the octave really has, for the plan.</summary>
    public double Speed { get; }

    /// <summary>The slice's place in its layer of cells, from 0 to 1.</summary>
    public float Depth { get; }

    /// <summary>The phase of the points' swing in x.</summary>
    public double TurnsAcross { get; }

    public double TurnsDown { get; }

    /// <summary>The key of a row of cells, in a layer counted from the slice's own.</summary>
    public ulong RowKey(int layer, int row)
    {
        var source = _layers == 0 ? _layer + layer : ((_layer + layer) % _layers + _layers) % _layers;
        return Hash.Combine(Hash.Combine(_key, source), Down.Source(row));
    }
}
