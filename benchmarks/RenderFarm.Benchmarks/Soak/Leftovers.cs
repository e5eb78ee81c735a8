using System.Diagnostics;
using Microsoft.Data.Sqlite;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Benchmarks.Soak;

/// <summary>Compares the store of a farm whose jobs have all been deleted with what its state accounts for.</summary>
internal static class Leftovers
{
    /// <summary>Small enough to fill in the first minute, so that passes are evicted all the time.</summary>
    public const int CacheMebibytes = 16;

    /// <summary>What a dead worker wrote unheard waits for the coordinator's five-minute sweep.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5.5);

    public static async Task<Finding> FindAsync(RunningFarm farm)
    {
        using var state = new Sql(farm.PathOf("state/state.db"), SqliteOpenMode.ReadOnly);
        using var store = new FolderStore(farm.PathOf("store"));
        var waited = Stopwatch.StartNew();
        var left = List(state, store);
        for (var seconds = 1; left.Count > 0 && waited.Elapsed < Patience; seconds++)
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
            left = List(state, store);
            if (seconds % 60 == 10 && left.Count > 0)
            {
                await Console.Error.WriteLineAsync($"Still in the store: {string.Join(", ", left.Take(10))}");
            }
        }

        var cached = store.Measure(BlobKeys.Work);
        return new Finding(
            $"nothing left in the store but a cache of at most {CacheMebibytes} MiB",
            $"{left.Count} left over after {waited.Elapsed.TotalSeconds:0} s; {Sample.Mebibytes(cached)} cached",
            "", null, left.Count == 0 && cached <= CacheMebibytes << 20);
    }

    private static List<string> List(Sql state, FolderStore store)
    {
        var cached = state.Texts("SELECT folder FROM cache");

        // Uploads that a kill cut short are listed, and removed a day later.
        var uploads = state.Texts("SELECT folder FROM cleanups WHERE not_before > $1", DateTimeOffset.UtcNow.AddHours(1));
        IEnumerable<string> Below(string folder) => store.List(folder).Select(name => $"{folder}/{name}");
        return
        [
            .. Below("outputs").Concat(Below("jobs")).Except(uploads),
            .. Below(BlobKeys.Work).Except(cached),
            .. cached.Except(Below(BlobKeys.Work)).Select(folder => $"the cache's row for the missing {folder}"),
            .. cached.Intersect(Below(BlobKeys.Work))
                .SelectMany(folder => Directory.GetFiles(Path.Combine(store.Root, folder), AtomicFile.Pattern)),
            .. Directory.GetFileSystemEntries(store.Root).Select(entry => Path.GetFileName(entry))
                .Except(["farm-id", "inputs", "jobs", "outputs", BlobKeys.Work]),
        ];
    }
}
