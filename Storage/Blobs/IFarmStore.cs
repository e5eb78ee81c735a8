using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Blobs;

/// <summary>
/// A store that a farm shares. Beside blobs it holds plain files, with no seal and of any size, which users read and
/// write too: inputs and outputs.
/// </summary>
/// <remarks>
/// A key that <see cref="StoreKey"/> refuses is an <see cref="IOException"/>, except that it opens as no file. The
/// empty folder name is the root, which can be listed and swept but not deleted.
/// </remarks>
internal interface IFarmStore : IBlobStore, IDisposable
{
    /// <summary>A seekable stream of a plain file, or null where there is none.</summary>
    Stream? OpenFile(string key);

    /// <summary>A plain file's length and version, or null where there is none.</summary>
    FileStamp? Stamp(string key);

    /// <summary>Starts a plain file. Once committed it is durable, and its record has the key and the SHA-256.</summary>
    /// <param name="path">The record's path.</param>
    IPendingFile CreateFile(string key, string path);

    /// <summary>The names of the files and folders directly in a folder, in any order. None where it is missing.</summary>
    IEnumerable<string> List(string folder);

    /// <summary>The bytes of all that is below a folder. It visits every key, so it may be slow.</summary>
    long Measure(string folder);

    /// <summary>Removes what unfinished files left below a folder when their writer was killed.</summary>
    void SweepUnfinished(string folder);
}
