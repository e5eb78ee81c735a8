using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Monitoring;

/// <summary>
/// The bytes in a store's folders. Walking a store is slow and an object store charges for it, so that is done in the
/// background, only while somebody asks, and for at most a fiftieth of the time.
/// </summary>
internal sealed class StoreSizes(IFarmStore store, IReadOnlyList<string> folders, TimeProvider clock)
{
    private const int RestPerWalk = 50;

    private static readonly TimeSpan LeastRest = TimeSpan.FromMinutes(1);

    /// <summary>Long enough for a small store's figures to be in the answer that asked for them.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(250);

    private readonly Lock _lock = new();
    private volatile Dictionary<string, long> _latest = [];
    private DateTimeOffset _nextWalk;

    /// <summary>The walk that is under way, or else the last.</summary>
    public Task Walking { get; private set; } = Task.CompletedTask;

    /// <summary>Empty until the first walk ends, and while the store is out of reach.</summary>
    public IReadOnlyDictionary<string, long> Latest()
    {
        lock (_lock)
        {
            if (Walking.IsCompleted && clock.GetUtcNow() >= _nextWalk)
            {
                Walking = Task.Factory.StartNew(Walk, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
                Walking.Wait(Patience);
            }

            return _latest;
        }
    }

    private void Walk()
    {
        var started = clock.GetUtcNow();
        try
        {
            _latest = folders.ToDictionary(folder => folder, store.Measure);
        }
        catch (IOException)
        {
            // The store's upkeep logs what is wrong with it.
            _latest = [];
        }

        var rest = RestPerWalk * (clock.GetUtcNow() - started);
        _nextWalk = clock.GetUtcNow() + (rest > LeastRest ? rest : LeastRest);
    }
}
