using RenderFarm.Algorithms.Filters;

namespace RenderFarm.Algorithms.Halftone;

internal enum ToneMethod
{
    Feedback,
    Curve,
}

/// <summary>What shapes one iteration.</summary>
/// <param name="Radius">The inhibitor's sigma, in cells.</param>
/// <param name="Angle">The first filter's, in degrees anticlockwise from the horizontal.</param>
internal sealed record HalftoneSettings(
    Track Radius, Track Noise, int Angles, Track Angle, Track Anisotropy, ToneMethod Tone)
{
    public bool IsAnimated => Radius.IsAnimated || Noise.IsAnimated || Angle.IsAnimated || Anisotropy.IsAnimated;

    /// <summary>The farthest that an iteration reads, in any frame.</summary>
    public int Reach => Gaussian.RadiusFor(Radius.Greatest, Reaction.Sigmas)
        + (Angles > 0 ? Stretch.ReachOf(Radius.Greatest, Anisotropy.Least) : 0);

    /// <summary>The filters' angles in turns, evenly spread over half of one.</summary>
    public double[] TurnsAt(int frame) =>
        [.. Enumerable.Range(0, Angles).Select(index => Angle.At(frame) / 360 + 0.5 * index / Angles)];
}

/// <summary>How many iterations each frame shows.</summary>
/// <param name="PerFrame">
/// What each later frame adds to the pattern of the frame before; null where each starts anew.
/// </param>
internal sealed record IterationPlan(int Iterations, int? PerFrame, int FirstFrame)
{
    public bool Continues(int frame) => PerFrame is not null && frame > FirstFrame;

    public long TotalAt(int frame) => Iterations + (Continues(frame) ? ((long)frame - FirstFrame) * (PerFrame ?? 0) : 0);

    /// <summary>The iterations that a frame adds to the stored state, which is one behind the picture.</summary>
    public int StoredBy(int frame) => (int)(Stored(frame) - (Continues(frame) ? Stored(frame - 1) : 0));

    private long Stored(int frame) => Math.Max(0, TotalAt(frame) - 1);
}
