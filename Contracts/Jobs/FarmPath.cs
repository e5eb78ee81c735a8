using System.Text;

namespace RenderFarm.Contracts;

/// <summary>The paths that a job on a farm may use: relative, below its own folder, and the same on every system.</summary>
internal static class FarmPath
{
    private const int LongestName = 255;

    /// <summary>Leaves room for the job's folder within S3's 1,024 bytes.</summary>
    private const int LongestPath = 800;

    /// <summary>Why a path may not be used, or null.</summary>
    public static string? Refuse(string path)
    {
        var names = path.Split('/', '\\');
        return path.Contains(':') ? $"'{path}' is a URL or names a drive; a job on a farm keeps to its own folder"
            : names[0].Length == 0 || names.Any(name => name.Length > 1 && name.Trim('.', ' ').Length == 0)
                ? $"'{path}' leaves the job's folder; on a farm a path must be relative and have no '..'"
            : path.Any(char.IsControl) || names[^1] is "" or "." ? $"'{path}' is not a file's name"
            : Encoding.UTF8.GetByteCount(path) > LongestPath ? $"is longer than {LongestPath} bytes"
            : names.Any(name => Encoding.UTF8.GetByteCount(name) > LongestName)
                ? $"has a name longer than {LongestName} bytes"
            : null;
    }

    /// <summary>One spelling of a path that is not refused.</summary>
    public static string Normalise(string path) =>
        string.Join('/', path.Split('/', '\\').Where(name => name is not ("" or ".")));
}
