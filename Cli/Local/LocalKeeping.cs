using RenderFarm.Algorithms.Graph;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Cli.Local;

/// <summary>
/// Where a local render keeps its blobs and its progress: in memory, or in a state folder that outlives it.
/// </summary>
internal sealed class LocalKeeping : IDisposable
{
    /// <summary>With no state folder, blobs past this many bytes spill to disk.</summary>
    private const long MemoryForBlobs = 64 << 20;

    private readonly StateDatabase? _database;
    private readonly string? _blobFolder;
    private readonly string _workingFolder;

    public LocalKeeping(string? stateFolder, Terminal terminal, ProgressDisplay progress)
    {
        _workingFolder = terminal.WorkingFolder;
        if (stateFolder is null)
        {
            Store = new MemoryStore(MemoryForBlobs);
            Keeper = new SingleJobKeeper(progress.Show, Written);
            return;
        }

        var folder = Path.GetFullPath(stateFolder, _workingFolder);
        _database = new StateDatabase(folder, ResumableJobKeeper.DatabaseName);
        Store = new FolderStore(_blobFolder = Path.Combine(folder, "renderfarm-blobs"));
        Keeper = new ResumableJobKeeper(_database, progress.Show, Written);

        void Written(OutputFile file) => progress.WriteResult(file.Path);
    }

    public IBlobStore Store { get; }

    public SingleJobKeeper Keeper { get; }

    /// <summary>
    /// The same job in the same folder gets the same id, and so finds its progress. Any other starts afresh.
    /// </summary>
    public NewJob Name(JobPlan plan, byte[] document) =>
        new(_database is null ? "local" : ContentKey.Of(_workingFolder, Convert.ToBase64String(document)), plan, document);

    public IOutputFolder FolderOf(NewJob job) => new LocalOutputFolder(_workingFolder, _database is null ? null : job.Id);

    public void Dispose()
    {
        if (_database is not null && Directory.Exists(_blobFolder) && _database.Sql.Number("SELECT count(*) FROM jobs") == 0)
        {
            Sweep(_blobFolder, [.. _database.Sql.Texts("SELECT folder FROM cache")]);
        }

        (Store as IDisposable)?.Dispose();
        _database?.Dispose();
    }

    /// <summary>A kill can leave blobs that nothing lists, which go once no job has progress here.</summary>
    private static void Sweep(string blobFolder, HashSet<string> cached)
    {
        if (cached.Count == 0)
        {
            Directory.Delete(blobFolder, recursive: true);
            return;
        }

        using var store = new FolderStore(blobFolder);
        store.List(BlobKeys.Work).Select(name => $"{BlobKeys.Work}/{name}").Except(cached).ToList().ForEach(store.DeleteFolder);
    }
}
