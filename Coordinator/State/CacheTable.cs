using RenderFarm.Coordinator.Reuse;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.State;

/// <summary>
/// Saves the cache. Blobs are freed only after a commit, so a kill leaves no row without its blobs. A power cut may,
/// and the job that takes that pass computes it again.
/// </summary>
internal static class CacheTable
{
    public static void Restore(this StateDatabase database, PassCache cache) => cache.Restore(database.Sql.Rows(
        "SELECT folder, seconds, bytes, used_at FROM cache",
        row => new CachedPass(
            row.GetString(0), new PassCost(row.GetDouble(1), row.GetInt64(2)), row.TimeOrNull(3) ?? default)));

    /// <summary>Writes what has changed. The caller commits.</summary>
    public static void Save(this StateDatabase database, PassCache cache)
    {
        foreach (var folder in cache.TakeChanges())
        {
            var sql = database.Begin(mustSurvivePowerCut: false);
            _ = cache.Find(folder) is { } pass
                ? sql.Run(
                    "INSERT OR REPLACE INTO cache VALUES ($1, $2, $3, $4)",
                    folder, pass.Cost.Seconds, pass.Cost.Bytes, pass.UsedAt)
                : sql.Run("DELETE FROM cache WHERE folder = $1", folder);
        }
    }
}
