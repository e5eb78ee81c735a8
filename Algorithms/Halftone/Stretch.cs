using System.Numerics;
using RenderFarm.Algorithms.Ink;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>
/// Makes round filters oriented. An elongated Gaussian is a round one followed by a blur along a line, so every angle
/// shares the round filters, and a pixel pays only for the line that it uses. The blur fades out towards black and
/// white, where stripes would be too thin to last: they break into dashes and then dots, as an engraver's do.
/// </summary>
internal sealed class Stretch
{
    private const double Sigmas = 2.5;

    private readonly Tap[][] _lines;

    public Stretch(double radius, double anisotropy, double[] turns)
    {
        Reach = ReachOf(radius, anisotropy);

        // What is blurred is already smooth, so taps can lie an activator's sigma apart.
        _lines = Array.ConvertAll(
            turns, angle => Line(angle, SigmaOf(radius, anisotropy), Math.Max(1, (int)(radius / 2))));
    }

    public int Reach { get; }

    public static int ReachOf(double radius, double anisotropy) => (int)(Sigmas * SigmaOf(radius, anisotropy));

    /// <summary>Fills the target's channel 0 with that of <paramref name="rest"/>, plus the blurred contrast.</summary>
    /// <param name="guide">Its last channel picks each pixel's line, where there are several.</param>
    /// <param name="cuts">Whether to write the pattern in place of the field.</param>
    [MethodImpl(Kernel)]
    public void Apply(Tile contrast, Tile rest, Tile guide, int color, Tile target, bool cuts)
    {
        var (area, stride) = (target.Area, contrast.Stride);
        ReadOnlySpan<float> plane = contrast.Plane(0);
        var several = _lines.Length > 1;
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var start = (y - contrast.Area.Y) * stride + area.X - contrast.Area.X;
            ReadOnlySpan<float> numbers = guide.PaddedRow(guide.Channels - 1, y)[(area.X - guide.Area.X)..];
            ReadOnlySpan<float> tones = guide.PaddedRow(GuideStage.FirstTone + color, y)[(area.X - guide.Area.X)..];
            ReadOnlySpan<float> added = rest.PaddedRow(0, y)[(area.X - rest.Area.X)..];
            var row = target.PaddedRow(0, y);
            for (var x = 0; x < area.Width; x += Count)
            {
                var wanted = several ? Load(numbers, x) : Floats.Zero;
                var blurred = Floats.Zero;

                // Directions change slowly, so sixteen pixels seldom need more than two lines.
                for (var left = First(area.Width - x).ExtractMostSignificantBits(); left != 0;)
                {
                    var number = several ? numbers[x + BitOperations.TrailingZeroCount(left)] : 0;
                    var sum = Floats.Zero;
                    foreach (var tap in _lines[(int)(number * 255 + 0.5f)])
                    {
                        var offset = tap.Y * stride + tap.X;
                        sum = Fma(
                            Load(plane, start + x - offset) + Load(plane, start + x + offset), All(tap.Weight), sum);
                    }

                    var users = Vector512.Equals(wanted, All(number));
                    blurred = Select(users, sum, blurred);
                    left &= ~users.ExtractMostSignificantBits();
                }

                var extreme = Fma(Load(tones, x), All(2f), All(-1f));
                extreme *= extreme;
                var field = VectorMath.Mix(blurred, Load(plane, start + x), extreme * extreme) + Load(added, x);
                Store(row, x, cuts ? Outline.Of(field) : field);
            }
        }
    }

    /// <summary>The blur that makes the activator's width this fraction of its length.</summary>
    private static double SigmaOf(double radius, double anisotropy) =>
        radius / 2 * Math.Sqrt(1 / (anisotropy * anisotropy) - 1);

    /// <summary>Steps along the nearer axis, and shares each step between the two pixels that the line passes.</summary>
    private static Tap[] Line(double turns, double sigma, int spacing)
    {
        var (right, down) = (ScalarMath.CosTurns(turns), -ScalarMath.SinTurns(turns));
        var isFlat = Math.Abs(right) >= Math.Abs(down);
        var slope = Math.Round(isFlat ? down / right : right / down, 9);
        var stepLength = Math.Sqrt(1 + slope * slope);
        List<Tap> taps = [new(0, 0, 0.5f)];
        for (var along = spacing; along * stepLength <= Sigmas * sigma; along += spacing)
        {
            var distance = along * stepLength / sigma;
            var weight = ScalarMath.Exp(-0.5 * distance * distance);
            var aside = (int)Math.Floor(along * slope);
            var share = along * slope - aside;
            foreach (var (side, part) in new[] { (aside, 1 - share), (aside + 1, share) }.Where(pixel => pixel.Item2 > 0))
            {
                taps.Add(new Tap(isFlat ? along : side, isFlat ? side : along, (float)(weight * part)));
            }
        }

        var total = 2 * taps.Sum(tap => (double)tap.Weight);
        return [.. taps.Select(tap => tap with { Weight = (float)(tap.Weight / total) })];
    }

    /// <summary>A pair of pixels, either side of the centre.</summary>
    private readonly record struct Tap(int X, int Y, float Weight);
}
