namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// A set of whole numbers, held as runs. Tasks finish roughly in order, so ten million of them take a few runs.
/// </summary>
internal sealed class RangeSet
{
    // Rising edges: each run's first number, then the number after its last.
    private readonly List<long> _edges = [];

    public long Count { get; private set; }

    /// <summary>Each run's first number, and the number after its last.</summary>
    public IEnumerable<(long From, long To)> Runs => _edges.Chunk(2).Select(run => (run[0], run[1]));

    /// <summary>Reads what <see cref="ToString"/> wrote.</summary>
    public static RangeSet Parse(string text)
    {
        var set = new RangeSet();
        foreach (var edge in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            set._edges.Add(long.Parse(edge, CultureInfo.InvariantCulture));
            set.Count += set._edges.Count % 2 == 0 ? set._edges[^1] - set._edges[^2] : 0;
        }

        return set;
    }

    public bool Contains(long number) => EdgesUpTo(number) % 2 == 1;

    /// <summary>The first number from this one on that is not in the set.</summary>
    public long NextAbsent(long number) => Contains(number) ? _edges[EdgesUpTo(number)] : number;

    public bool Add(long number) => !Contains(number) && Flip(number, +1);

    public bool Remove(long number) => Contains(number) && Flip(number, -1);

    public void Clear()
    {
        _edges.Clear();
        Count = 0;
    }

    public override string ToString() => string.Join(' ', _edges);

    private int EdgesUpTo(long number)
    {
        var index = _edges.BinarySearch(number);
        return index >= 0 ? index + 1 : ~index;
    }

    private bool Flip(long number, int change)
    {
        ToggleEdge(number);
        ToggleEdge(number + 1);
        Count += change;
        return true;
    }

    private void ToggleEdge(long edge)
    {
        var index = _edges.BinarySearch(edge);
        if (index >= 0)
        {
            _edges.RemoveAt(index);
        }
        else
        {
            _edges.Insert(~index, edge);
        }
    }
}
