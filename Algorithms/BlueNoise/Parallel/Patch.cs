namespace RenderFarm.Algorithms.BlueNoise.Parallel;

/// <summary>
/// What a task holds to get its tile through a round: the tile, and a border of which each sweep leaves less right.
/// Where that would go all around the torus, the whole axis is less work. Its margin repeats the far side, and is kept
/// right by taking every copy of a pixel with the pixel.
/// </summary>
internal sealed class Patch
{
    private readonly Mask _mask;
    private readonly bool _isWholeX;
    private readonly bool _isWholeY;

    public Patch(Mask mask, Round round, Rect tile)
    {
        var margin = round.Sweeps.Max(sweep => sweep.Reach);
        var (bordered, whole) = (tile.Inflate(round.Border), mask.Bounds.Inflate(margin));
        (_mask, _isWholeX, _isWholeY) = (mask, whole.Width <= bordered.Width, whole.Height <= bordered.Height);
        var (across, down) = (_isWholeX ? whole : bordered, _isWholeY ? whole : bordered);
        Area = new Rect(across.X, down.Y, across.Width, down.Height);
        Known = new Rect(0, 0, Area.Width, Area.Height).Inflate(_isWholeX ? -margin : 0, _isWholeY ? -margin : 0);
    }

    /// <summary>In the mask's coordinates.</summary>
    public Rect Area { get; }

    /// <summary>
    /// The pixels that are right before the first sweep, without copies, counted from the area's corner.
    /// </summary>
    public Rect Known { get; }

    public Rect KnownAfter(Sweep sweep, Rect known) =>
        known.Inflate(_isWholeX ? 0 : -sweep.Reach, _isWholeY ? 0 : -sweep.Reach);

    /// <summary>Adds a pixel to a list, with its copies in the margin.</summary>
    [MethodImpl(Lanes.Inline)]
    public void AddCopies(Spot spot, List<Spot> spots)
    {
        var (periodX, periodY) = (_isWholeX ? _mask.Width : Area.Width, _isWholeY ? _mask.Height : Area.Height);
        for (var y = spot.Y % periodY; y < Area.Height; y += periodY)
        {
            for (var x = spot.X % periodX; x < Area.Width; x += periodX)
            {
                spots.Add(new Spot(x, y, spot.Layer));
            }
        }
    }
}
