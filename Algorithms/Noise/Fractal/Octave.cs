using RenderFarm.Algorithms.Pyramids;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>One layer of fractal noise.</summary>
/// <param name="Block">The pixels from one grid point to the next, before the grid is fitted to the image.</param>
internal sealed record Octave(double Block, NoiseGrid Grid, OctaveWeight Weight, OctaveMotion Motion)
{
    /// <summary>How many finer octaves the job has. A preview may have dropped some of them.</summary>
    public int Number { get; init; }

    public bool IsAnimated => Weight.IsAnimated || Motion.IsAnimated;
}
