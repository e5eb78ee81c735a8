using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Images;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Worker;

/// <summary>A blob that a task needs is gone or damaged.</summary>
internal sealed class InputLostException(TaskId writer) : Exception($"A blob of {writer} is missing or damaged.")
{
    public TaskId Writer { get; } = writer;
}

/// <summary>The store is full or out of reach, which is the fault of neither the task nor the worker.</summary>
internal sealed class StoreFailedException(IOException cause) : Exception(cause.Message, cause);

/// <summary>Tasks' blobs in a store, behind a cache. Keys name content, so a cached blob is never stale.</summary>
internal sealed class StoredTaskBlobs(IBlobStore store, long cacheBytes) : ITaskBlobs
{
    private readonly Lock _lock = new();
    private readonly RecentItems<Blob> _cache = new(cacheBytes, blob => blob.Dispose());

    public Blob Read(Pass pass, long part, int slot)
    {
        var key = BlobKeys.Blob(pass, part, slot);
        lock (_lock)
        {
            if (_cache.Find(key) is { } cached)
            {
                return cached.Share();
            }
        }

        var blob = Read(key) ?? throw new InputLostException(pass.Task(part));
        lock (_lock)
        {
            if (_cache.Find(key) is null)
            {
                // Small blobs cost more in bookkeeping than in bytes.
                _cache.Add(key, blob.Share(), blob.Capacity + 512);
            }
        }

        return blob;
    }

    /// <summary>Reads past the cache.</summary>
    public Blob? Read(string key)
    {
        try
        {
            return store.Read(key);
        }
        catch (IOException fault)
        {
            throw new StoreFailedException(fault);
        }
    }

    public void Write(Pass pass, long part, int slot, Blob content)
    {
        try
        {
            store.Write(BlobKeys.Blob(pass, part, slot), content);
        }
        catch (IOException fault)
        {
            throw new StoreFailedException(fault);
        }
    }

    public void ClearCache()
    {
        lock (_lock)
        {
            _cache.Clear();
        }
    }
}
