namespace RenderFarm.Storage.Blobs;

/// <summary>What tells one state of a file from another without reading it.</summary>
/// <param name="Version">The time of the last change, or an object's tag.</param>
internal sealed record FileStamp(long Length, string Version)
{
    /// <summary>The stamp of a file on disk, or of the one that a link leads to. Null where there is none.</summary>
    public static FileStamp? Of(string path)
    {
        var file = new FileInfo(path);
        file = file.Exists && file.ResolveLinkTarget(returnFinalTarget: true) is FileInfo target ? target : file;
        return file.Exists ? new FileStamp(file.Length, $"{file.LastWriteTimeUtc.Ticks}") : null;
    }
}
