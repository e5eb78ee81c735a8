using System.Text;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Storage.Outputs;

/// <summary>Writes files where a local render's job says, relative to a working folder.</summary>
/// <param name="resumableJobId">The id of a job that will be run again if it is killed.</param>
internal sealed class LocalOutputFolder(string workingFolder, string? resumableJobId = null) : IOutputFolder
{
    private const int LongestName = 255;

    private readonly HashSet<string> _writable = [];

    public bool IsDownloaded => false;

    public string? Refuse(string path)
    {
        var full = Path.GetFullPath(path, workingFolder);
        if (Directory.Exists(full))
        {
            return $"'{path}' is a folder";
        }

        if (full.Split(Path.DirectorySeparatorChar).Any(name => Encoding.UTF8.GetByteCount(name) > LongestName))
        {
            return $"has a name longer than {LongestName} bytes";
        }

        // Missing folders will be made, so the nearest one that exists must take a new entry.
        var folder = Path.GetDirectoryName(full);
        while (folder is not null && !Path.Exists(folder))
        {
            folder = Path.GetDirectoryName(folder);
        }

        return Directory.Exists(folder)
            ? Probe(folder) is { } cause ? $"cannot write '{path}' in the folder '{folder}': {cause}" : null
            : $"cannot write '{path}', since '{folder ?? Path.GetPathRoot(full)}' is not a folder";
    }

    public IPendingFile Create(string path) => new PendingFile(
        path,
        new AtomicFile(
            Path.GetFullPath(path, workingFolder),
            resumableJobId is null ? null : ContentKey.Of(resumableJobId, path)));

    private string? Probe(string folder)
    {
        try
        {
            if (!_writable.Contains(folder))
            {
                DiskFaults.AsIOException(() => new AtomicFile(Path.Combine(folder, "probe")).Dispose());
                _writable.Add(folder);
            }

            return null;
        }
        catch (IOException fault)
        {
            return fault is FileNotFoundException or DirectoryNotFoundException
                ? "It takes no new files"
                : DiskFaults.Cause(fault);
        }
    }

    private sealed class PendingFile(string path, AtomicFile file) : IPendingFile
    {
        public Stream Stream => file.Stream;

        public OutputFile Commit()
        {
            var bytes = Stream.Length;
            file.Commit();
            return new OutputFile { Path = path, Key = file.FinalPath, Bytes = bytes };
        }

        public void Dispose() => file.Dispose();
    }
}
