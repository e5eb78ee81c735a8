namespace RenderFarm.Algorithms.Filters.Shapes;

/// <summary>A patch of joined pixels, or a piece of one.</summary>
/// <param name="First">Its first pixel, counted row by row through the whole image. It names the patch.</param>
internal readonly record struct Region(long Pixels, long First)
{
    /// <summary>Of two that are equally large, the earlier wins, however the image was cut.</summary>
    public bool Beats(Region other) => Pixels > other.Pixels || (Pixels == other.Pixels && First < other.First);
}

/// <summary>Numbered pieces that are joined into regions: a union-find forest.</summary>
internal sealed class Regions
{
    private readonly List<int> _parents = [];
    private readonly List<Region> _totals = [];

    public int Count => _parents.Count;

    /// <summary>The whole region that a piece belongs to.</summary>
    public Region this[int piece] => _totals[Root(piece)];

    public void Add(Region piece)
    {
        _parents.Add(Count);
        _totals.Add(piece);
    }

    public void Join(int a, int b)
    {
        (a, b) = (Root(a), Root(b));
        if (a != b)
        {
            var (kept, joined) = _totals[a].Beats(_totals[b]) ? (a, b) : (b, a);
            _totals[kept] =
                new Region(_totals[a].Pixels + _totals[b].Pixels, Math.Min(_totals[a].First, _totals[b].First));
            _parents[joined] = kept;
        }
    }

    /// <summary>The largest region, or one of no pixels.</summary>
    public Region Largest()
    {
        var largest = default(Region);
        foreach (var total in _totals)
        {
            largest = total.Beats(largest) ? total : largest;
        }

        return largest;
    }

    private int Root(int piece)
    {
        while (_parents[piece] != piece)
        {
            _parents[piece] = _parents[_parents[piece]];
            piece = _parents[piece];
        }

        return piece;
    }
}
