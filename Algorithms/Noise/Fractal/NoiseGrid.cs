using RenderFarm.Algorithms.Tone;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>The distributions of ImageMagick's <c>+noise</c> on mid gray, with its spreads.</summary>
internal enum Distribution
{
    Random,
    Gaussian,
    Poisson,
    Uniform,
    Impulse,
    Laplacian,
}

internal enum CycleMethod
{
    /// <summary>tri(±v/2 + phase): the identity at phase 0, continuous, and always uniform.</summary>
    Triangle,

    /// <summary>frac(v + phase), which jumps from white to black.</summary>
    Modulus,

    /// <summary>tri(v + phase), which changes a still too.</summary>
    Folded,
}

/// <summary>An octave's random values. On an axis that does not repeat they go on for ever.</summary>
internal sealed record NoiseGrid(ulong Key, int Width, int Height, Wrap Repeats)
{
    private const float PoissonScale = 12.5f;

    public Distribution Distribution { get; init; }

    public CycleMethod CycleMethod { get; init; }

    public bool IsLinear { get; init; }

    /// <summary>
    /// Values from a file, in place of random ones. They hold their edge on an axis that does not repeat.
    /// </summary>
    public ImageNode? Saved { get; init; }

    /// <summary>The saved values of some cells, however far away, or null for a random grid.</summary>
    public Tile? ReadSaved(Evaluator evaluator, long left, long top, int columns, int rows)
    {
        return Saved is null
            ? null
            : evaluator.ReadAlone(
                Saved, new Rect(Near(left, columns, Width, Wrap.X), Near(top, rows, Height, Wrap.Y), columns, rows));

        int Near(long first, int count, int size, Wrap axis) =>
            (Repeats & axis) != 0 ? ScalarMath.Modulo(first, size) : (int)Math.Clamp(first, -count, size);
    }

    public int SavedChannel(int channel) => Saved?.Shape.ColorChannels > 1 ? channel : 0;

    /// <summary>Writes each value of a part of one row, less one half. The target needs a vector of room after.</summary>
    /// <param name="saved">Those cells' values from <see cref="ReadSaved"/>, or nothing.</param>
    [MethodImpl(Kernel)]
    public void FillRow(
        Span<float> target, int channel, long row, long firstColumn, int columns, float phase, ReadOnlySpan<float> saved)
    {
        var key = Hash.Combine(
            Hash.Combine(Key, channel), (Repeats & Wrap.Y) != 0 ? ScalarMath.Modulo(row, Height) : row);
        var repeats = (Repeats & Wrap.X) != 0;
        var isPlain = Distribution == Distribution.Random && phase == 0 && CycleMethod != CycleMethod.Folded && !IsLinear;
        var column = repeats ? ScalarMath.Modulo(firstColumn, Width) : unchecked((int)firstColumn);
        for (var done = 0; done < columns; column = 0)
        {
            var run = repeats ? Math.Min(columns - done, Width - column) : columns;
            if (isPlain && saved.IsEmpty)
            {
                for (var index = 0; index < run; index += Count)
                {
                    Store(target, done + index, Hash.Unit(Hash.At(key, All(column + index) + Indices)) - All(0.5f));
                }
            }
            else
            {
                FillShaped(target[done..], key, column, run, phase, saved.IsEmpty ? [] : saved[done..]);
            }

            done += run;
        }
    }

    [MethodImpl(Inline)]
    private static Floats Triangle(Floats t) => All(1f) - Vector512.Abs(Fma(VectorMath.Fraction(t), All(2f), All(-1f)));

    /// <summary>The Poisson count that a uniform value stands for, over the count that would be white.</summary>
    [MethodImpl(Inline)]
    private static Floats Poisson(Floats uniform)
    {
        const float Mean = PoissonScale / 2;
        var chance = 0.0019304541f; // exp(−Mean)
        var (atMost, count) = (chance, Floats.Zero);
        for (var events = 1; events <= PoissonScale + 1; events++)
        {
            count += All(1f) & Vector512.GreaterThanOrEqual(uniform, All(atMost));
            chance *= Mean / events;
            atMost += chance;
        }

        return count / All(PoissonScale);
    }

    [MethodImpl(Kernel)]
    private void FillShaped(Span<float> target, ulong key, int column, int run, float phase, ReadOnlySpan<float> saved)
    {
        for (var index = 0; index < run; index += Count)
        {
            var columns = All(column + index) + Indices;
            var bits = Hash.At(key, columns);
            var sign = (bits << 31).AsSingle();
            var value = !saved.IsEmpty ? Load(saved, index)
                : Distribution == Distribution.Random ? Hash.Unit(bits)
                : Draw(bits, key, columns);
            if (CycleMethod == CycleMethod.Folded)
            {
                value = Triangle(value + All(phase));
            }
            else if (phase != 0)
            {
                value = CycleMethod == CycleMethod.Modulus
                    ? VectorMath.Fraction(value + All(phase))
                    : Triangle(Fma(value ^ sign, All(0.5f), All(phase)));
            }

            Store(target, index, (IsLinear ? default(SrgbToLinear).Map(value) : value) - All(0.5f));
        }
    }

    [MethodImpl(Kernel)]
    private Floats Draw(Bits bits, ulong key, Ints columns)
    {
        var uniform = Hash.Unit(bits);
        var half = All(0.5f);
        switch (Distribution)
        {
            case Distribution.Uniform:
                return Fma(uniform - half, All(1f / 64), half);
            case Distribution.Impulse:
                var dark = Select(Vector512.LessThan(uniform, All(0.05f)), Floats.Zero, half);
                return Select(Vector512.GreaterThanOrEqual(uniform, All(0.95f)), All(1f), dark);
            case Distribution.Poisson:
                return Min(Poisson(uniform), All(1f));
        }

        var exponential = Floats.Zero - VectorMath.Log(All(1f) - uniform);
        if (Distribution == Distribution.Laplacian)
        {
            return Clamp(Fma(exponential ^ ((bits >> 1) << 31).AsSingle(), All(5f / 128), half), 0, 1);
        }

        // Box and Muller's transform.
        var angle = Hash.Unit(Hash.At(Hash.Combine(key, 1), columns));
        var normal = Vector512.Sqrt(exponential + exponential) * VectorMath.SinTurns(angle);
        return Clamp(Fma(normal, All(5f / 64), half), 0, 1);
    }
}
