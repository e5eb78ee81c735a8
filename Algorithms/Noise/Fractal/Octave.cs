using RenderFarm.Algorithms.Pyramids;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>One layer of fractal noise.</summary>
/// <param name="Block">The pixels from one grid point to the next, before the grid is fitted to the image.</param>
internal sealed record Octave(double Block, NoiseGrid Grid, OctaveWeight Weight, OctaveMotion Motion)
{
    public bool IsAnimated => Weight.IsAnimated || Motion.IsAnimated;
}
