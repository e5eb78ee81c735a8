using System.IO.Enumeration;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Blobs;

/// <summary>
/// A store below a folder, which machines may share. Blobs are not flushed to the disk: one that a power cut damages
/// fails its checksum and is computed again. Plain files are.
/// </summary>
internal sealed class FolderStore(string root) : IFarmStore
{
    private static readonly EnumerationOptions Everywhere =
        new() { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };

    public string Root { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(root));

    public void Write(string key, Blob content) => DiskFaults.AsIOException(() =>
    {
        using var file = new AtomicFile(PathOf(key));
        file.Stream.Write(content.Bytes);
        file.Stream.Write(BlobSeal.For(content.Bytes));
        file.Commit();
    });

    public Blob? Read(string key)
    {
        Blob? stored = null;
        try
        {
            using var file = new FileStream(
                PathOf(key), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            stored = Blob.Rent<byte>(file.Length);
            file.ReadExactly(stored.Bytes);
            return BlobSeal.Open(stored);
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException or EndOfStreamException)
        {
            stored?.Dispose();
            return null;
        }
        catch (UnauthorizedAccessException fault)
        {
            throw new IOException(fault.Message, fault);
        }
    }

    public void Delete(string key) => DeleteIfThere(() => File.Delete(PathOf(key)));

    public void DeleteFolder(string folder) => DeleteIfThere(() => Directory.Delete(PathOf(folder), recursive: true));

    public Stream? OpenFile(string key)
    {
        try
        {
            return StoreKey.IsValid(key) && !Directory.Exists(PathOf(key))
                ? DiskFaults.AsIOException(() => new FileStream(
                    PathOf(key), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete))
                : null;
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException or PathTooLongException)
        {
            return null;
        }
    }

    public FileStamp? Stamp(string key) => StoreKey.IsValid(key) ? FileStamp.Of(PathOf(key)) : null;

    public IPendingFile CreateFile(string key, string path) =>
        DiskFaults.AsIOException(() => new PendingFile(Root, key, path, new AtomicFile(PathOf(key))));

    public IEnumerable<string> List(string folder)
    {
        try
        {
            return DiskFaults.AsIOException(() => new DirectoryInfo(FolderOf(folder)).EnumerateFileSystemInfos()
                .Select(entry => entry.Name)
                .Where(name => !FileSystemName.MatchesSimpleExpression(AtomicFile.Pattern, name))
                .ToList());
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    public long Measure(string folder)
    {
        try
        {
            // A file or a folder that is deleted on the way counts as empty.
            return DiskFaults.AsIOException(() => new FileSystemEnumerable<long>(
                FolderOf(folder), (ref entry) => entry.IsDirectory ? 0 : entry.Length, Everywhere).Sum());
        }
        catch (DirectoryNotFoundException)
        {
            return 0;
        }
    }

    public void SweepUnfinished(string folder) => DeleteIfThere(() =>
    {
        foreach (var file in Directory.EnumerateFiles(FolderOf(folder), AtomicFile.Pattern, Everywhere))
        {
            File.Delete(file);
        }
    });

    public void Dispose()
    {
        // Nothing stays open between calls.
    }

    private static void DeleteIfThere(Action delete)
    {
        try
        {
            DiskFaults.AsIOException(delete);
        }
        catch (DirectoryNotFoundException)
        {
            // Already gone.
        }
    }

    private string PathOf(string key) => Path.Combine(Root, StoreKey.Checked(key));

    private string FolderOf(string folder) => folder.Length == 0 ? Root : PathOf(folder);

    private sealed class PendingFile(string root, string key, string path, AtomicFile file) : IPendingFile
    {
        private readonly HashedStream _content = new(file.Stream);

        public Stream Stream => _content;

        public OutputFile Commit() => DiskFaults.AsIOException(() =>
        {
            var record = _content.Describe(key, path);
            file.Stream.Flush(flushToDisk: true);
            file.Commit();

            // Any folder on the way may be as new as the file.
            var folder = Path.GetDirectoryName(file.FinalPath);
            for (; folder?.Length >= root.Length; folder = Path.GetDirectoryName(folder))
            {
                FolderFlush.ToDisk(folder);
            }

            return record;
        });

        public void Dispose()
        {
            _content.Dispose();
            DiskFaults.AsIOException(file.Dispose);
        }
    }
}
