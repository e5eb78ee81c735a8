using RenderFarm.Algorithms.BlueNoise;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Tests.BlueNoise;

/// <summary>A mask's energies by full convolution, with no state. Pixels are numbered through all layers.</summary>
internal sealed class PlainField
{
    private readonly Mask _mask;
    private readonly long[] _bell;

    public PlainField(Mask mask, int level)
    {
        var sigma = level == 0 ? mask.Sigma : Math.Max(mask.Sigma, 1.5 * Math.Pow(2, level / 2.0));
        Radius = (int)Math.Round(3.3 * sigma);
        var heights = Offsets(Radius).Select(distance => Math.Exp(-distance * distance / (2 * sigma * sigma))).ToArray();
        _bell = [.. heights.Select(height => (long)Math.Round(height * 16384 / heights.Sum()))];
        _mask = mask;
        Kernel = new Repulsion(mask, level, mask.Width, mask.Height);
    }

    public int Radius { get; }

    /// <summary>For its constants alone.</summary>
    public Repulsion Kernel { get; }

    public static IEnumerable<int> Offsets(int radius) => Enumerable.Range(-radius, 2 * radius + 1);

    public int Moved(int pixel, int dx, int dy, int layers)
    {
        var (x, y, layer) = Place(pixel);
        var row = ScalarMath.Modulo(layer + layers, _mask.Layers) * _mask.Height + ScalarMath.Modulo(y + dy, _mask.Height);
        return row * _mask.Width + ScalarMath.Modulo(x + dx, _mask.Width);
    }

    /// <summary>The energy that the points give to each pixel, with the pixel's tie-break.</summary>
    public long[] Energies(Func<int, bool> isPoint, bool reversesTies = false)
    {
        var energies = new long[_mask.Samples];
        for (var pixel = 0; pixel < energies.Length; pixel++)
        {
            var (x, y, layer) = Place(pixel);
            var tie = Hash.At(_mask.RowKey(layer, y), x) & Kernel.TieBreak;
            energies[pixel] += reversesTies ? Kernel.TieBreak - tie : tie;
            for (var a = -Radius; a <= Radius && isPoint(pixel); a++)
            {
                for (var b = -Radius; b <= Radius; b++)
                {
                    energies[Moved(pixel, a, b, 0)] += _bell[Radius + a] * _bell[Radius + b];
                }

                energies[Moved(pixel, 0, 0, a)] += a % _mask.Layers == 0 ? 0 : _bell[Radius] * _bell[Radius + a];
            }
        }

        return energies;
    }

    private (int X, int Y, int Layer) Place(int pixel) =>
        (pixel % _mask.Width, pixel / _mask.Width % _mask.Height, pixel / _mask.Width / _mask.Height);
}
