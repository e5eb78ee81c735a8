using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>A job's own folder in the store, which is the only place that it can write.</summary>
internal sealed class FarmOutputFolder(IFarmStore store, string jobId) : IOutputFolder
{
    public static string Of(string jobId) => $"outputs/{jobId}";

    public string? Refuse(string path) => FarmPath.Refuse(path);

    public IPendingFile Create(string path) => Refuse(path) is { } reason
        ? throw new InvalidOperationException(reason)
        : store.CreateFile($"{Of(jobId)}/{FarmPath.Normalise(path)}", FarmPath.Normalise(path));
}
