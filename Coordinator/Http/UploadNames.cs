namespace RenderFarm.Coordinator.Http;

/// <summary>Keeps one job's uploads from needing the same name as a file and as a folder, which no disk allows.</summary>
internal sealed class UploadNames
{
    // Names that differ by letter case alone are one on Windows and macOS.
    private readonly HashSet<string> _files = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _folders = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Why a normalised path cannot join the others, or null once it has.</summary>
    public string? Claim(string path)
    {
        for (var slash = path.IndexOf('/'); slash >= 0; slash = path.IndexOf('/', slash + 1))
        {
            if (_files.Contains(path[..slash]))
            {
                return $"'{path}' needs a folder where the upload '{path[..slash]}' is a file";
            }

            _folders.Add(path[..slash]);
        }

        _files.Add(path);
        return _folders.Contains(path) ? $"'{path}' is a file where another upload needs a folder" : null;
    }
}
