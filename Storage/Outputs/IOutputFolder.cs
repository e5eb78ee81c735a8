namespace RenderFarm.Storage.Outputs;

/// <summary>Where one job's finished files go.</summary>
internal interface IOutputFolder
{
    /// <summary>Whether users download its files by the job's list of outputs, which should then name each one.</summary>
    bool IsDownloaded => true;

    /// <summary>Why a file could not be written at this path, or null. It leaves nothing behind.</summary>
    string? Refuse(string path);

    /// <exception cref="IOException">The folder is full or out of reach.</exception>
    IPendingFile Create(string path);
}

/// <summary>A file that shows under its name only once committed. Disposing it before that leaves no trace.</summary>
internal interface IPendingFile : IDisposable
{
    /// <summary>Empty at first, and seekable.</summary>
    Stream Stream { get; }

    OutputFile Commit();
}
