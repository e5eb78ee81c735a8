using RenderFarm.Storage.Blobs;

namespace RenderFarm.Storage.Inputs.Files;

/// <summary>The files that a job may read. A location is a full path, or a key in a store.</summary>
/// <remarks>Every method throws <see cref="IOException"/> where the disk or the store refuses.</remarks>
internal interface IInputFiles
{
    /// <summary>Where a job's path leads, whether or not a file is there.</summary>
    /// <exception cref="InvalidDataException">A job may not read there.</exception>
    string Locate(string path);

    /// <summary>Null where there is no file.</summary>
    FileStamp? Stamp(string location);

    /// <summary>A seekable stream.</summary>
    Stream Open(string location);

    /// <summary>The names in a folder. None where it is missing.</summary>
    IEnumerable<string> List(string folder);
}
