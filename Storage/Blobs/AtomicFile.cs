namespace RenderFarm.Storage.Blobs;

/// <summary>
/// A file that is written under a hidden name and renamed when whole. Until then, and if it is disposed first, a file
/// already under the final name is untouched.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    /// <summary>Matches the names of unfinished files.</summary>
    public const string Pattern = ".renderfarm-*.part";

    private readonly string _temporary;
    private bool _isCommitted;

    /// <param name="tag">Fixes the hidden name, so that what a killed writer left is replaced and not kept for ever.</param>
    public AtomicFile(string path, string? tag = null)
    {
        FinalPath = Path.GetFullPath(path);
        var folder = Path.GetDirectoryName(FinalPath) ?? throw new IOException($"'{path}' is not a file's path.");
        Directory.CreateDirectory(folder);
        _temporary = Path.Combine(folder, Pattern.Replace("*", tag ?? $"{Guid.NewGuid():N}", StringComparison.Ordinal));
        if (tag is not null)
        {
            File.Delete(_temporary);
        }

        // With no buffer, a full disk shows at the write and not again while cleaning up.
        Stream = new FileStream(_temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
    }

    public string FinalPath { get; }

    public FileStream Stream { get; }

    public void Commit()
    {
        Stream.Dispose();
        File.Move(_temporary, FinalPath, overwrite: true);
        _isCommitted = true;
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (!_isCommitted && File.Exists(_temporary))
        {
            File.Delete(_temporary);
        }
    }
}
