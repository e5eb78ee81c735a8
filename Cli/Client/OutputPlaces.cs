using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;

namespace RenderFarm.Cli.Client;

/// <summary>
/// A farm keeps a job's files in one folder, while a local path may lead anywhere. This gives such outputs paths that
/// the farm accepts, and knows where their files belong here.
/// </summary>
internal sealed class OutputPlaces
{
    private readonly List<(string OnFarm, string Here)> _folders = [];

    /// <summary>Changes the paths in the document.</summary>
    public OutputPlaces(JsonObject document)
    {
        var outputs = (document[JobFields.Outputs] as JsonArray)?.OfType<JsonObject>().ToList() ?? [];
        var paths = outputs.ConvertAll(output => JsonScalars.Text(output[JobFields.Path.Name]) ?? "");
        if (!paths.Exists(path => Path.IsPathRooted(path) || path.Split('/', '\\').Contains("..")))
        {
            return;
        }

        var folders = paths.Select(FolderOf).Distinct().ToList();
        _folders.AddRange(folders.Select((folder, index) => (folders.Count == 1 ? "" : $"{index + 1}/", folder)));
        foreach (var (output, path) in outputs.Zip(paths))
        {
            output[JobFields.Path.Name] = _folders[folders.IndexOf(FolderOf(path))].OnFarm + path[FolderOf(path).Length..];
        }
    }

    /// <summary>Where a file belongs, by its path on the farm.</summary>
    public string Here(string path) =>
        _folders.Find(folder => path.StartsWith(folder.OnFarm, StringComparison.Ordinal)) is { Here: not null } found
            ? found.Here + path[found.OnFarm.Length..]
            : path;

    /// <summary>The folders that are the same for every frame, with the last separator.</summary>
    private static string FolderOf(string path) =>
        path[..(path.AsSpan(0, FramePath.FindMark(path, 0)?.Start ?? path.Length).LastIndexOfAny('/', '\\') + 1)];
}
