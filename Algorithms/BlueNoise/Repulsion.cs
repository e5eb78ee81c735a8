using System.Numerics;

namespace RenderFarm.Algorithms.BlueNoise;

/// <summary>
/// The energy that a point gives to its surroundings: a cut-off Gaussian within its layer, and at its own pixel in the
/// other layers. Weights are integers, so sums are exact in any order, and a removal undoes an addition.
/// </summary>
/// <remarks>
/// A cut-off kernel is blind between sparse points, so it comes in levels. Each serves half the density of the one
/// before, and is wider by √2, as the points' spacing is.
/// </remarks>
internal sealed class Repulsion
{
    /// <summary>Level 0 serves while more than one pixel in this many is of the minority.</summary>
    private const int DenseSpacing = 16;

    /// <summary>The sigma from which the levels widen. It keeps theirs at about half the points' spacing.</summary>
    private const double SparseSigma = 1.5;

    /// <summary>The radius in sigmas.</summary>
    private const double CutOff = 3.3;

    /// <summary>The sum along one axis, which keeps any pixel's energy under 2^29.</summary>
    private const int AxisSum = 1 << 14;

    /// <summary>A kernel for a torus of the given size, onto which it is folded where it is the larger.</summary>
    public Repulsion(Mask mask, int level, int torusWidth, int torusHeight)
    {
        var bell = Bell(SigmaAt(mask, level));
        Radius = bell.Length / 2;
        var (across, down) = (Fold(bell, torusWidth), Fold(bell, torusHeight));
        (Width, Height) = (across.Length, down.Length);
        Weights = new int[Width * Height + Lanes.Count];
        for (var y = 0; y < Height; y++)
        {
            for (var x = 0; x < Width; x++)
            {
                Weights[y * Width + x] = across[x] * down[y];
            }
        }

        var inTime = new int[mask.Layers];
        for (var index = 0; index < bell.Length; index++)
        {
            inTime[ScalarMath.Modulo(index - Radius, mask.Layers)] += bell[Radius] * bell[index];
        }

        InTime = [.. inTime.Index().Where(entry => entry is { Index: > 0, Item: > 0 })];
        Peak = bell[Radius] * bell[Radius];
        Total = bell.Sum() * bell.Sum() + InTime.Sum(entry => entry.Weight);
    }

    public int Radius { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>
    /// Row by row, from <see cref="Radius"/> above and left of the point, with room for a vector after.
    /// </summary>
    public int[] Weights { get; }

    /// <summary>The weights at the point's own pixel, by how many layers later they fall.</summary>
    public (int Later, int Weight)[] InTime { get; }

    public int Peak { get; }

    /// <summary>The energy of every pixel when all are points.</summary>
    public int Total { get; }

    /// <summary>The bits of a hash that break ties: too few to outweigh a neighbour.</summary>
    public int TieBreak => (int)BitOperations.RoundUpToPowerOf2((uint)(Peak >> 11) + 1) - 1;

    public static double SigmaAt(Mask mask, int level) =>
        level == 0 ? mask.Sigma : Math.Max(mask.Sigma, SparseSigma * Math.Sqrt(1 << level));

    public static int RadiusAt(Mask mask, int level) => RadiusOf(SigmaAt(mask, level));

    /// <summary>The level for a minority of the given density.</summary>
    public static int LevelFor(double density, int widest)
    {
        var level = 0;
        while (level < widest && density * (DenseSpacing << level) <= 1)
        {
            level++;
        }

        return level;
    }

    private static int RadiusOf(double sigma) => (int)Math.Round(CutOff * sigma);

    private static int[] Bell(double sigma)
    {
        var radius = RadiusOf(sigma);
        var heights = Enumerable.Range(-radius, 2 * radius + 1)
            .Select(distance => ScalarMath.Exp(-distance * distance / (2 * sigma * sigma)))
            .ToArray();
        var scale = AxisSum / heights.Sum();
        return Array.ConvertAll(heights, height => (int)Math.Round(height * scale));
    }

    private static int[] Fold(int[] bell, int period)
    {
        var folded = new int[Math.Min(bell.Length, period)];
        for (var index = 0; index < bell.Length; index++)
        {
            folded[index % period] += bell[index];
        }

        return folded;
    }
}
