using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>The inhibitor's weight that settles at a tone with no feedback. A high weight is dark.</summary>
internal static class ToneCurve
{
    /// <summary>For tones 0, 1/15 … 1, measured on flat grays with round filters and the default noise.</summary>
    private static readonly float[] Weights =
    [
        2.95f, 2.18f, 1.73f, 1.46f, 1.29f, 1.18f, 1.095f, 1.03f, 0.98f, 0.94f, 0.905f, 0.88f, 0.86f, 0.85f, 0.84f, 0.81f,
    ];

    [MethodImpl(Inline)]
    public static Floats WeightFor(Floats tone)
    {
        var place = Clamp(tone, 0, 1) * All(15f);
        var below = Truncate(Min(place, All(14f)));
        var (from, to) = (PickNear(Weights, 0, below), PickNear(Weights, 0, below + All(1)));
        return VectorMath.Mix(from, to, place - ToFloats(below));
    }
}
