namespace RenderFarm.Algorithms.Jobs;

/// <summary>How a preview relates to its job: every size, and every length in pixels, is multiplied by one factor.</summary>
/// <param name="Scale">Above 0, and below 1.</param>
/// <param name="FullWidth">The job's own, which rounding would hide.</param>
internal sealed record Shrinkage(double Scale, int FullWidth, int FullHeight)
{
    public string Key => ContentKey.Of(Scale, FullWidth, FullHeight);

    public int Shrink(int side) => Math.Max(1, (int)(side * Scale + 0.5));

    public Track Shrink(Track length) => length with
    {
        Keys = [.. length.Keys.Select(key => key.IsPercent ? key : key with { Value = key.Value * Scale })],
    };

    /// <summary>The size that a step of the preview has in the job: exactly, where that is the job's own.</summary>
    public (int Width, int Height) Restore(int width, int height) =>
        (Restored(width, FullWidth), Restored(height, FullHeight));

    private int Restored(int side, int ofJob) => side == Shrink(ofJob) ? ofJob : (int)(side / Scale + 0.5);
}
