namespace RenderFarm.Worker;

/// <summary>Keeps the most recently used items up to a total weight. The caller locks.</summary>
/// <param name="evicted">Told of each item that is dropped.</param>
internal sealed class RecentItems<T>(long budget, Action<T> evicted)
    where T : class
{
    private readonly Dictionary<string, LinkedListNode<Entry>> _byKey = [];
    private readonly LinkedList<Entry> _oldestFirst = [];
    private long _weight;

    public T? Find(string key)
    {
        if (!_byKey.TryGetValue(key, out var node))
        {
            return null;
        }

        _oldestFirst.Remove(node);
        _oldestFirst.AddLast(node);
        return node.Value.Item;
    }

    /// <summary>Adds an item under a key that is not here.</summary>
    public void Add(string key, T item, long weight)
    {
        _byKey.Add(key, _oldestFirst.AddLast(new Entry(key, item, weight)));
        _weight += weight;
        TrimTo(budget);
    }

    public void Clear() => TrimTo(-1);

    private void TrimTo(long weight)
    {
        while (_weight > weight && _oldestFirst.First is { Value: var oldest })
        {
            _oldestFirst.RemoveFirst();
            _byKey.Remove(oldest.Key);
            _weight -= oldest.Weight;
            evicted(oldest.Item);
        }
    }

    private sealed record Entry(string Key, T Item, long Weight);
}
