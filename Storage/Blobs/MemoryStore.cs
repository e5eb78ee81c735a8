namespace RenderFarm.Storage.Blobs;

/// <summary>Keeps blobs in memory up to a budget, and spills the rest to a temporary folder, which it removes.</summary>
internal sealed class MemoryStore(long budget) : IBlobStore, IDisposable
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, Dictionary<string, Blob>> _folders = [];
    private FolderStore? _spill;
    private long _held;

    public void Write(string key, Blob content)
    {
        lock (_lock)
        {
            Forget(key);
            if (_held + content.Capacity <= budget)
            {
                _folders.TryAdd(FolderOf(key), []);
                _folders[FolderOf(key)][key] = content.Share();
                _held += content.Capacity;
                return;
            }

            _spill ??= new FolderStore(Directory.CreateTempSubdirectory("renderfarm-").FullName);
        }

        _spill.Write(key, content);
    }

    public Blob? Read(string key)
    {
        lock (_lock)
        {
            if (_folders.GetValueOrDefault(FolderOf(key))?.GetValueOrDefault(key) is { } blob)
            {
                return blob.Share();
            }
        }

        return _spill?.Read(key);
    }

    public void Delete(string key)
    {
        lock (_lock)
        {
            if (Forget(key))
            {
                return;
            }
        }

        _spill?.Delete(key);
    }

    public void DeleteFolder(string folder)
    {
        lock (_lock)
        {
            var prefix = $"{folder}/";
            ForgetFolders(name => name == folder || name.StartsWith(prefix, StringComparison.Ordinal));
        }

        if (_spill is not null && Directory.Exists(Path.Combine(_spill.Root, folder)))
        {
            _spill.DeleteFolder(folder);
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            ForgetFolders(_ => true);
        }

        if (_spill is not null && Directory.Exists(_spill.Root))
        {
            Directory.Delete(_spill.Root, recursive: true);
        }
    }

    private static string FolderOf(string key) => key[..Math.Max(0, key.LastIndexOf('/'))];

    private bool Forget(string key)
    {
        if (_folders.GetValueOrDefault(FolderOf(key)) is not { } blobs || !blobs.Remove(key, out var blob))
        {
            return false;
        }

        Release(blob);
        return true;
    }

    private void ForgetFolders(Func<string, bool> isChosen)
    {
        foreach (var name in _folders.Keys.Where(isChosen).ToList())
        {
            foreach (var blob in _folders[name].Values)
            {
                Release(blob);
            }

            _folders.Remove(name);
        }
    }

    private void Release(Blob blob)
    {
        _held -= blob.Capacity;
        blob.Dispose();
    }
}
