namespace RenderFarm.Storage.Blobs;

/// <summary>
/// Blobs as files below a folder, which machines may share. They are not flushed to the disk: one that a power cut
/// damages fails its checksum and is computed again.
/// </summary>
internal sealed class FolderStore(string root) : IBlobStore
{
    public string Root { get; } = Path.GetFullPath(root);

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

    private string PathOf(string key) => Path.Combine(Root, key);
}
