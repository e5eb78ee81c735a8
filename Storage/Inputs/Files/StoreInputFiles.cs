using System.Collections.Concurrent;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Storage.Inputs.Files;

/// <summary>The store that holds an input is out of reach, which is no fault of the job's.</summary>
internal sealed class InputStoreException(IOException cause) : Exception(cause.Message, cause);

/// <summary>What a job on a farm may read: its own uploads, and the store's <c>inputs</c> folder.</summary>
/// <param name="uploadFolder">Where the job's uploads are. A worker locates nothing, and needs none.</param>
internal sealed class StoreInputFiles(IFarmStore store, string? uploadFolder = null) : IInputFiles
{
    public const string Scheme = "store:";

    private const string SharedFolder = "inputs/";
    private const string Ways = "a job on a farm reads only its uploads, store:inputs/… and data: URIs";

    private readonly ConcurrentDictionary<string, bool> _asked = [];

    /// <summary>Whether a stamp holds a time of change, which two files may share, and not an object's tag.</summary>
    public bool StampsTimes => store is FolderStore;

    /// <summary>Whether planning looked for an upload.</summary>
    public bool WasAskedFor(string upload) => _asked.ContainsKey($"{uploadFolder}/{upload}");

    public string Locate(string path)
    {
        var isShared = path.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);
        var name = (isShared ? path[Scheme.Length..] : path).Replace('\\', '/');
        name = name.StartsWith("./", StringComparison.Ordinal) ? name[2..] : name;
        var cause = !isShared && name.Contains("://", StringComparison.Ordinal) ? "it is a URL"
            : name is ['/' or '~', ..] or [_, ':', '/', ..] ? "it is a path on the server"
            : name.Split('/').Contains("..") ? "it leaves its folder with '..'"
            : !StoreKey.IsValid(name) ? "it is not a plain path"
            : isShared && !name.StartsWith(SharedFolder, StringComparison.Ordinal)
                ? "it is outside the store's inputs folder"
            : null;
        if (cause is null && isShared)
        {
            return name;
        }

        var location = $"{uploadFolder}/{name}";
        var isUploaded = cause is null && uploadFolder is not null
            && (FramePath.HasMark(Path.GetFileName(name)) || store.Stamp(location) is not null);
        return isUploaded ? location : throw new InvalidDataException($"{cause ?? "no upload has this name"}; {Ways}");
    }

    public FileStamp? Stamp(string location)
    {
        if (uploadFolder is not null)
        {
            _asked[location] = true;
        }

        return store.Stamp(location);
    }

    public Stream Open(string location) =>
        store.OpenFile(location) ?? throw new InvalidDataException("there is no such file");

    public IEnumerable<string> List(string folder) => store.List(folder.TrimEnd('/'));
}
