using System.Numerics;

namespace RenderFarm.Tests.BlueNoise;

/// <summary>How blue a mask's dots are at one threshold. The benchmarks compile this file too.</summary>
/// <param name="Low">The mean power below half the dots' principal frequency, where white noise has 1.</param>
/// <param name="Peak">The tallest spike over its ring's mean, and over what chance gives: near 1 with no pattern.</param>
internal sealed record Spectrum(double Low, double Peak)
{
    private const int RingsPerCycle = 64;

    /// <summary>A floor under a ring's mean, so that a ripple in an empty ring is no spike.</summary>
    private const double FaintestRing = 0.05;

    public static IReadOnlyList<double> Thresholds { get; } = [0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99];

    /// <summary>The spectrum at each of the <see cref="Thresholds"/>. Both sides are powers of two.</summary>
    public static Spectrum[] Of(float[] mask, int width) => [.. Thresholds.Select(level => At(mask, width, level))];

    public static Spectrum At(float[] mask, int width, double level)
    {
        var height = mask.Length / width;
        var share = (double)mask.Count(value => value < level) / mask.Length;
        var waves = Array.ConvertAll(mask, value => new Complex((value < level ? 1 : 0) - share, 0));
        Transform(waves, length: width, step: 1, lines: height, lineStep: width);
        Transform(waves, length: height, step: width, lines: width, lineStep: 1);

        var white = mask.Length * share * (1 - share);
        var bins = waves.Select((wave, index) => (
            Radius: double.Hypot(Frequency(index % width, width), Frequency(index / width, height)),
            Power: wave.Magnitude * wave.Magnitude / white)).ToArray();
        var limit = Math.Sqrt(Math.Min(level, 1 - level)) / 2;
        var spike = bins.GroupBy(bin => (int)(bin.Radius * RingsPerCycle), bin => bin.Power)
            .Max(ring => ring.Max() / Math.Max(ring.Average(), FaintestRing));
        return new Spectrum(
            bins.Where(bin => bin.Radius > 0 && bin.Radius < limit).Average(bin => bin.Power), spike / Math.Log(mask.Length));
    }

    private static double Frequency(int index, int length) => (double)Math.Min(index, length - index) / length;

    private static void Transform(Complex[] values, int length, int step, int lines, int lineStep)
    {
        var turns = Enumerable.Range(0, length).Select(k => Complex.FromPolarCoordinates(1, -Math.Tau * k / length)).ToArray();
        var line = new Complex[length];
        for (var start = 0; start < lines * lineStep; start += lineStep)
        {
            Fourier(values.AsSpan(start), step, line, turns);
            for (var k = 0; k < length; k++)
            {
                values[start + k * step] = line[k];
            }
        }
    }

    private static void Fourier(ReadOnlySpan<Complex> samples, int step, Span<Complex> result, Complex[] turns)
    {
        var half = result.Length / 2;
        if (half == 0)
        {
            result[0] = samples[0];
            return;
        }

        Fourier(samples, 2 * step, result[..half], turns);
        Fourier(samples[step..], 2 * step, result[half..], turns);
        for (var k = 0; k < half; k++)
        {
            var odd = result[half + k] * turns[k * (turns.Length / result.Length)];
            (result[k], result[half + k]) = (result[k] + odd, result[k] - odd);
        }
    }
}
