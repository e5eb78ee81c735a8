using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>
/// Stretches a state to fill −1 to 1. The extremes are those of the whole image, so a state is stored before this, with
/// each tile's extremes beside it, and whoever reads it applies them.
/// </summary>
internal readonly record struct Rescale(float Least, float Greatest)
{
    public static Rescale None => new(float.PositiveInfinity, float.NegativeInfinity);

    // A flat state has no range to stretch.
    private readonly float _scale = Greatest - Least > 1e-12f ? 2 / (Greatest - Least) : 1;
    private readonly float _middle = Greatest - Least > 1e-12f ? (Greatest + Least) / 2 : 0;

    public static Rescale Of(Tile state)
    {
        var extremes = None;
        for (var y = state.Area.Y; y < state.Area.Bottom; y++)
        {
            extremes = extremes.With(state.PaddedRow(0, y), state.Width);
        }

        return extremes;
    }

    public Rescale With(Rescale other) => new(Math.Min(Least, other.Least), Math.Max(Greatest, other.Greatest));

    /// <summary>Takes in a row, which has room after it for a vector.</summary>
    [MethodImpl(Kernel)]
    public Rescale With(ReadOnlySpan<float> row, int width)
    {
        var (least, greatest) = (All(Least), All(Greatest));
        var x = 0;
        for (; x + Count < width; x += Count)
        {
            (least, greatest) = (Min(Load(row, x), least), Max(Load(row, x), greatest));
        }

        // Past the end the lanes are NaN, which the extremes pass over.
        var last = Load(row, x) | ~First(width - x);
        (least, greatest) = (Min(last, least), Max(last, greatest));

        // Most rows hold nothing new, and going through the lanes costs as much as a row.
        return least == All(Least) && greatest == All(Greatest)
            ? this
            : new Rescale(Lanes.Least(least), Lanes.Greatest(greatest));
    }

    [MethodImpl(Inline)]
    public Floats Map(Floats value) => Clamp((value - All(_middle)) * All(_scale), -1, 1);
}
