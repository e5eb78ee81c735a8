namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>One layer of fractal noise.</summary>
/// <param name="Block">The pixels from one grid point to the next, before the grid is fitted to the image.</param>
internal sealed record Octave(double Block, NoiseGrid Grid, OctaveWeight Weight, OctaveMotion Motion)
{
    public bool IsAnimated => Weight.IsAnimated || Motion.IsAnimated;
}

/// <summary>An octave's share of the sum, by frame.</summary>
internal sealed record OctaveWeight(Func<int, double> At, bool IsAnimated)
{
    public static OctaveWeight Whole { get; } = new(_ => 1, false);
}
