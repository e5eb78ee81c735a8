using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Turns every column of a plane into the waves that fit its axis: a Hartley transform where it wraps, and a sine
/// transform between walls. Either is its own inverse but for <see cref="RoundTrip"/>. Each lane has a column of its
/// own, and two real columns share one complex Fourier transform, of any length, in Stockham's order.
/// </summary>
internal sealed class ColumnTransform : IDisposable
{
    private readonly int _size;
    private readonly bool _wraps;
    private readonly int _period;
    private readonly float[] _cos;
    private readonly float[] _sin;
    private readonly Blob _work;

    public ColumnTransform(int size, bool wraps)
    {
        // Between walls, a column and its negated mirror image make one period.
        (_size, _wraps, _period) = (size, wraps, wraps ? size : 2 * size);
        _cos = [.. Enumerable.Range(0, _period).Select(k => (float)ScalarMath.CosTurns((double)k / _period))];
        _sin = [.. Enumerable.Range(0, _period).Select(k => (float)-ScalarMath.SinTurns((double)k / _period))];
        _work = Blob.Rent<Complex>(2 * _period);
    }

    /// <summary>What transforming twice multiplies by.</summary>
    public int RoundTrip => (_wraps ? 4 : 2) * _size;

    /// <summary>The frequency of a wave, in turns a cell.</summary>
    public double Frequency(int wave) => (double)Math.Min(wave, _period - wave) / _period;

    [MethodImpl(Kernel)]
    public void Apply(Span<float> plane, int stride, int columns)
    {
        var first = _work.As<Complex>()[.._period];
        for (var x = 0; x < columns; x += 2 * Count)
        {
            var (left, right) = (First(columns - x), First(columns - x - Count));
            for (var y = 0; y < _size; y++)
            {
                first[y] =
                    new(Load<float>(plane, y * stride + x) & left, Load<float>(plane, y * stride + x + Count) & right);
            }

            if (!_wraps)
            {
                first[0] = first[_size] = default;
                for (var y = 1; y < _size; y++)
                {
                    first[_period - y] = new(-first[y].Re, -first[y].Im);
                }
            }

            var waves = Fourier(first, _work.As<Complex>()[_period..]);
            for (var k = 0; k < _size; k++)
            {
                var (wave, opposite) = (waves[k], waves[k == 0 ? 0 : _period - k]);
                var (even, odd) = (wave + opposite, wave - opposite);
                Store(plane, k * stride + x, _wraps ? even.Re - odd.Im : odd.Im * All(-0.5f));
                Store(plane, k * stride + x + Count, _wraps ? even.Im + odd.Re : odd.Re * All(0.5f));
            }
        }
    }

    public void Dispose() => _work.Dispose();

    private Span<Complex> Fourier(Span<Complex> from, Span<Complex> to)
    {
        for (var done = 1; done < _period;)
        {
            var left = _period / done;
            var radix = left % 4 == 0 ? 4 : 2;
            while (left % radix != 0)
            {
                radix++;
            }

            if (radix == 4)
            {
                SplitInFour(from, to, done);
            }
            else
            {
                Split(from, to, done, radix);
            }

            var spare = from;
            from = to;
            to = spare;
            done *= radix;
        }

        return from;
    }

    [MethodImpl(Kernel)]
    private void SplitInFour(ReadOnlySpan<Complex> from, Span<Complex> to, int done)
    {
        var apart = _period / 4;
        for (var group = 0; group < apart; group += done)
        {
            var (once, twice, thrice) = (Root(group), Root(2 * group), Root(3 * group));
            for (int at = group, result = 4 * group; at < group + done; at++, result++)
            {
                var evenSum = from[at] + from[at + 2 * apart];
                var evenGap = from[at] - from[at + 2 * apart];
                var oddSum = from[at + apart] + from[at + 3 * apart];
                var oddGap = from[at + apart] - from[at + 3 * apart];
                to[result] = evenSum + oddSum;
                to[result + done] = new Complex(evenGap.Re + oddGap.Im, evenGap.Im - oddGap.Re) * once;
                to[result + 2 * done] = (evenSum - oddSum) * twice;
                to[result + 3 * done] = new Complex(evenGap.Re - oddGap.Im, evenGap.Im + oddGap.Re) * thrice;
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Split(ReadOnlySpan<Complex> from, Span<Complex> to, int done, int radix)
    {
        var apart = _period / radix;
        for (var group = 0; group < apart; group += done)
        {
            for (var k = 0; k < radix; k++)
            {
                var twiddle = Root(k * group);
                for (var at = group; at < group + done; at++)
                {
                    var sum = from[at];
                    for (int term = 1, root = 0; term < radix; term++)
                    {
                        root += k * apart;
                        root -= root >= _period ? _period : 0;
                        sum += from[at + term * apart] * Root(root);
                    }

                    to[at + (radix - 1) * group + k * done] = sum * twiddle;
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private Complex Root(int power) => new(All(_cos[power]), All(_sin[power]));

    [method: MethodImpl(Inline)]
    private readonly struct Complex(Floats re, Floats im)
    {
        public readonly Floats Re = re;
        public readonly Floats Im = im;

        [MethodImpl(Inline)]
        public static Complex operator +(Complex a, Complex b) => new(a.Re + b.Re, a.Im + b.Im);

        [MethodImpl(Inline)]
        public static Complex operator -(Complex a, Complex b) => new(a.Re - b.Re, a.Im - b.Im);

        [MethodImpl(Inline)]
        public static Complex operator *(Complex a, Complex b) =>
            new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);
    }
}
