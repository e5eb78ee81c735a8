namespace RenderFarm.Coordinator.Scheduling;

/// <summary>Counts the jobs that need each folder of blobs. Keys name content, so two jobs may share one.</summary>
internal sealed class BlobHolds(Action<string> free)
{
    private readonly Dictionary<string, int> _holders = [];
    private readonly Dictionary<string, HashSet<string>> _byJob = [];

    public bool IsHeld(string folder) => _holders.ContainsKey(folder);

    public void Hold(string jobId, string folder)
    {
        _byJob.TryAdd(jobId, []);
        if (_byJob[jobId].Add(folder))
        {
            _holders[folder] = _holders.GetValueOrDefault(folder) + 1;
        }
    }

    /// <summary>False where the job did not hold the folder.</summary>
    public bool Release(string jobId, string folder)
    {
        if (_byJob.GetValueOrDefault(jobId)?.Remove(folder) != true)
        {
            return false;
        }

        if (--_holders[folder] == 0)
        {
            _holders.Remove(folder);
            free(folder);
        }

        return true;
    }

    public void ReleaseAll(string jobId)
    {
        foreach (var folder in _byJob.GetValueOrDefault(jobId)?.ToList() ?? [])
        {
            Release(jobId, folder);
        }

        _byJob.Remove(jobId);
    }

    /// <summary>Frees what a task wrote after everyone had let go of its pass.</summary>
    public void Sweep(string folder)
    {
        if (!IsHeld(folder))
        {
            free(folder);
        }
    }
}
