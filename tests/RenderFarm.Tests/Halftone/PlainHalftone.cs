using RenderFarm.Algorithms.Halftone;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Tests.Filters;

namespace RenderFarm.Tests.Halftone;

/// <summary>One iteration of the halftone on a whole image, pixel by pixel.</summary>
/// <param name="guide">The grain, the tone, and the number of each pixel's angle over 255.</param>
/// <param name="degrees">The filters' angles; none for round ones.</param>
internal sealed class PlainHalftone(PlainImage guide, double radius, double[] degrees, bool feedsBack)
{
    public const double Noise = 0.1;
    public const double Anisotropy = 0.5;

    /// <summary>The field and the next bias, from the pattern and the bias.</summary>
    public PlainImage Next(PlainImage state)
    {
        var (narrow, wide) = (state.Blurred(radius / 2, Reaction.Sigmas), state.Blurred(radius, Reaction.Sigmas));
        var contrast = new PlainImage(state.Shape with { Channels = 1 }, (_, x, y) =>
            narrow[0, x, y] - wide[0, x, y] * (feedsBack ? 1 : ToneCurve.WeightFor(Lanes.All((float)guide[1, x, y]))[0]));
        return new PlainImage(state.Shape, (channel, x, y) =>
        {
            var (tone, bias) = (guide[1, x, y], narrow[1, x, y]);
            var error = tone - wide[0, x, y];
            var roundness = degrees.Length == 0 ? 1 : Math.Pow(2 * tone - 1, 4);
            var field = roundness * contrast[0, x, y] + Noise * (tone - guide[0, x, y])
                + (degrees.Length == 0 ? 0 : (1 - roundness) * AlongLine(contrast, x, y))
                + (feedsBack ? bias + Reaction.Lean * (tone - 0.5) + Reaction.Pull * error : 0);
            return channel == 0 ? field : feedsBack ? Math.Clamp(bias + Reaction.Gain * error, -0.25, 0.25) : 0;
        });
    }

    private double AlongLine(PlainImage contrast, int x, int y)
    {
        var angle = double.DegreesToRadians(degrees[(int)Math.Round(255 * guide[2, x, y])]);
        var sigma = Math.Sqrt(Math.Pow(radius / 2 / Anisotropy, 2) - Math.Pow(radius / 2, 2));
        var step = Math.Max(1, (int)(radius / 2)) / Math.Max(Math.Abs(Math.Cos(angle)), Math.Abs(Math.Sin(angle)));
        var (sum, total) = (0.0, 0.0);
        for (var tap = -(int)(2.5 * sigma / step); tap * step <= 2.5 * sigma; tap++)
        {
            var weight = Math.Exp(-0.5 * Math.Pow(tap * step / sigma, 2));
            sum += weight * contrast.Between(0, x + tap * step * Math.Cos(angle), y - tap * step * Math.Sin(angle));
            total += weight;
        }

        return sum / total;
    }
}
