namespace RenderFarm.Storage.Blobs;

/// <summary>
/// Holds the blobs that pass between tasks. Keys are paths with <c>/</c>. Calls block, since kernels read in the middle
/// of their work, and any thread may make them.
/// </summary>
/// <remarks>Every method throws <see cref="IOException"/> where the store is full or out of reach.</remarks>
internal interface IBlobStore
{
    /// <summary>A reader sees the whole blob or none. The caller still disposes it, and does not change it.</summary>
    void Write(string key, Blob content);

    /// <summary>The blob, which the caller disposes, or null where it is missing or damaged.</summary>
    Blob? Read(string key);

    void Delete(string key);

    /// <summary>Deletes every key below a folder.</summary>
    void DeleteFolder(string folder);
}
