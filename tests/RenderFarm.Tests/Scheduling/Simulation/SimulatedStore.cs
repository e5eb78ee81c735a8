using RenderFarm.Algorithms.Graph;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>Knows which tasks' blobs exist, and which are gone through no fault of the scheduler's.</summary>
internal sealed class SimulatedStore
{
    public const long PartBytes = 100_000;

    public static readonly int NoSpace = OperatingSystem.IsWindows() ? 112 : 28;

    private readonly Dictionary<string, HashSet<long>> _folders = [];
    private readonly HashSet<(string Folder, long Part)> _lost = [];

    public bool IsFull { get; set; }

    public IReadOnlyCollection<string> Folders => _folders.Keys;

    public long BytesOf(string folder) => PartBytes * (_folders.GetValueOrDefault(folder)?.Count ?? 0);

    public bool Has(Pass pass, long part) => _folders.GetValueOrDefault(BlobKeys.PassFolder(pass))?.Contains(part) == true;

    /// <summary>Whether the scheduler has the right to believe that a pass is whole.</summary>
    public bool SeemsWhole(Pass pass)
    {
        var folder = BlobKeys.PassFolder(pass);
        var parts = _folders.GetValueOrDefault(folder) ?? [];
        return parts.Count == pass.Parts
            || Enumerable.Range(0, (int)pass.Parts).All(part => parts.Contains(part) || _lost.Contains((folder, part)));
    }

    public void Write(Pass pass, long part)
    {
        var folder = BlobKeys.PassFolder(pass);
        _folders.TryAdd(folder, []);
        _folders[folder].Add(part);
        _lost.Remove((folder, part));
    }

    public void Free(string folder) => _folders.Remove(folder);

    /// <summary>Loses a folder's blobs: all, or those that are chosen.</summary>
    public void Lose(string folder, Func<long, bool>? chosen = null)
    {
        foreach (var part in _folders.GetValueOrDefault(folder)?.Where(chosen ?? (_ => true)).ToList() ?? [])
        {
            _folders[folder].Remove(part);
            _lost.Add((folder, part));
        }

        if (_folders.GetValueOrDefault(folder) is { Count: 0 })
        {
            Free(folder);
        }
    }
}
