namespace RenderFarm.Coordinator.Http;

/// <summary>Keeps one job's uploads from replacing each other, or needing one name as both a file and a folder.</summary>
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

        return !_files.Add(path) ? $"'{path}' is uploaded twice"
            : _folders.Contains(path) ? $"'{path}' is a file where another upload needs a folder"
            : null;
    }
}
