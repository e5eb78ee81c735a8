using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.Reuse;

/// <summary>A whole pass whose blobs stay in the store for later jobs.</summary>
internal sealed record CachedPass(string Folder, PassCost Cost, DateTimeOffset UsedAt)
{
    /// <summary>No pass counts for less, which bounds how many there can be.</summary>
    private const long LeastBytes = 64 << 10;

    private static readonly TimeSpan HalfLife = TimeSpan.FromDays(1);

    public long Bytes => Math.Max(Cost.Bytes, LeastBytes);

    /// <summary>
    /// The logarithm of the seconds that a byte saves, halved for each day unused. All passes age alike, so counting
    /// the days from a fixed date gives an order that never changes.
    /// </summary>
    public double Rank => Math.Log2(Cost.Seconds / Bytes) + (UsedAt - DateTimeOffset.UnixEpoch) / HalfLife;
}

/// <summary>
/// Chooses which finished passes stay, within a bound. It is one more holder of their blobs, so evicting a pass takes
/// nothing from a job that holds it too. Like the scheduler, it has no threads and does no I/O.
/// </summary>
internal sealed class PassCache(long capacity, BlobHolds holds, TimeProvider clock)
{
    private const string Holder = "the cache";

    /// <summary>What is computed faster than this, in bytes a second, is as quick to compute as to read back.</summary>
    private const double StoreSpeed = 250e6;

    private static readonly TimeSpan RestAfterFullStore = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, CachedPass> _byFolder = [];
    private readonly Dictionary<string, int> _countByStage = [];
    private readonly SortedSet<CachedPass> _lowestFirst = new(Comparer<CachedPass>.Create(Compare));
    private readonly HashSet<string> _changed = [];
    private DateTimeOffset _restsUntil;
    private long _bytes;

    public long Capacity => capacity;

    /// <summary>Any thread may read it.</summary>
    public long Bytes => Volatile.Read(ref _bytes);

    public IReadOnlyCollection<CachedPass> Passes => _byFolder.Values;

    public CachedPass? Find(string folder) => _byFolder.GetValueOrDefault(folder);

    /// <summary>How many passes are here of the stage that a folder belongs to.</summary>
    public int CountOfStage(string folder) => _countByStage.GetValueOrDefault(StageOf(folder));

    /// <summary>Takes in what an earlier coordinator kept, perhaps under a higher bound.</summary>
    public void Restore(IEnumerable<CachedPass> passes)
    {
        foreach (var pass in passes)
        {
            Add(pass);
        }

        _changed.Clear();
        while (_bytes > capacity && _lowestFirst.Min is { } lowest)
        {
            Evict(lowest.Folder);
        }
    }

    /// <summary>Keeps a whole pass if it is worth its bytes, and worth more than all that must go to make room.</summary>
    /// <param name="alike">How many such passes its job will offer. Part of a long run is not worth a flush.</param>
    public void Offer(string folder, PassCost cost, int alike)
    {
        var pass = new CachedPass(folder, cost, clock.GetUtcNow());
        if (_byFolder.ContainsKey(folder))
        {
            Touch(folder);
        }
        else if (pass.UsedAt >= _restsUntil
            && cost.Seconds * StoreSpeed >= pass.Bytes
            && (double)pass.Bytes * alike <= capacity / 2
            && FindRoom(pass) is { } victims)
        {
            victims.ForEach(victim => Evict(victim.Folder));
            Add(pass);
        }
    }

    /// <summary>Notes that a pass in the cache has been of use.</summary>
    public void Touch(string folder)
    {
        var pass = _byFolder[folder];
        _lowestFirst.Remove(pass);
        _lowestFirst.Add(_byFolder[folder] = pass with { UsedAt = clock.GetUtcNow() });
        _changed.Add(folder);
    }

    public void Evict(string folder)
    {
        if (_byFolder.Remove(folder, out var pass))
        {
            _lowestFirst.Remove(pass);
            Count(pass, -1);
            holds.Release(Holder, folder);
        }
    }

    /// <summary>Empties the cache, and takes nothing for a while: the store is full, and jobs need the room.</summary>
    public void GiveUp()
    {
        _restsUntil = clock.GetUtcNow() + RestAfterFullStore;
        _byFolder.Keys.ToList().ForEach(Evict);
    }

    /// <summary>The folders that have come, gone or been used since the last call, for whoever saves the cache.</summary>
    public string[] TakeChanges()
    {
        string[] changed = [.. _changed];
        _changed.Clear();
        return changed;
    }

    private static int Compare(CachedPass a, CachedPass b) =>
        a.Rank.CompareTo(b.Rank) is not 0 and var order ? order : string.CompareOrdinal(a.Folder, b.Folder);

    private static string StageOf(string folder) => folder.Split('.')[0];

    private List<CachedPass>? FindRoom(CachedPass pass)
    {
        var victims = new List<CachedPass>();
        var excess = _bytes + pass.Bytes - capacity;
        foreach (var lower in _lowestFirst.TakeWhile(other => excess > 0 && other.Rank <= pass.Rank))
        {
            victims.Add(lower);
            excess -= lower.Bytes;
        }

        return excess > 0 ? null : victims;
    }

    private void Add(CachedPass pass)
    {
        _byFolder.Add(pass.Folder, pass);
        _lowestFirst.Add(pass);
        Count(pass, +1);
        holds.Hold(Holder, pass.Folder);
    }

    private void Count(CachedPass pass, int change)
    {
        var stage = StageOf(pass.Folder);
        if ((_countByStage[stage] = _countByStage.GetValueOrDefault(stage) + change) == 0)
        {
            _countByStage.Remove(stage);
        }

        Volatile.Write(ref _bytes, _bytes + change * pass.Bytes);
        _changed.Add(pass.Folder);
    }
}
