using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Blobs.S3;

/// <summary>Holds a file in the temporary folder until it is whole, since formats seek and an upload cannot.</summary>
internal sealed class SpooledFile(Func<HashedStream, OutputFile> upload) : IPendingFile
{
    private readonly HashedStream _content = new(DiskFaults.AsIOException(OpenNameless));

    public Stream Stream => _content;

    public OutputFile Commit() => upload(_content);

    public void Dispose() => _content.Dispose();

    /// <summary>A file that the system removes when this process ends, however it ends.</summary>
    private static FileStream OpenNameless()
    {
        var path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }
}
