using RenderFarm.Storage.Blobs;

namespace RenderFarm.Storage.Inputs.Files;

/// <summary>Any file on this machine, for a job that its own user runs.</summary>
/// <param name="jobFolder">What relative paths start from.</param>
internal sealed class LocalInputFiles(string jobFolder) : IInputFiles
{
    public string Locate(string path)
    {
        if (path.Contains("://", StringComparison.Ordinal))
        {
            throw new InvalidDataException("URLs are not read; download the file first");
        }

        if (path.StartsWith(StoreInputFiles.Scheme, StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidDataException("only a farm has a store; submit the job, or name a file");
        }

        if (path.Contains('\0'))
        {
            throw new InvalidDataException("a path cannot hold a null character");
        }

        // A job that was written on Windows parts its folders with backslashes.
        var literal = Path.GetFullPath(Path.Combine(jobFolder, path));
        var location = File.Exists(literal)
            ? literal
            : Path.GetFullPath(Path.Combine(jobFolder, path.Replace('\\', '/')));
        return Directory.Exists(location) ? throw new InvalidDataException("it is a folder, not an image") : location;
    }

    public FileStamp? Stamp(string location) => FileStamp.Of(location);

    public Stream Open(string location) => DiskFaults.AsIOException(() =>
        new FileStream(location, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));

    public IEnumerable<string> List(string folder) => Directory.Exists(folder)
        ? DiskFaults.AsIOException(() => Directory.GetFiles(folder)).Select(path => Path.GetFileName(path))
        : [];
}
