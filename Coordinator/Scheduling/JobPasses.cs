using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Previews;
using RenderFarm.Coordinator.Reuse;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>Ties one job's passes to the holds on their blobs, to the cache, and to whoever saves its progress.</summary>
internal sealed class JobPasses(string jobId, JobPlan plan, BlobHolds holds, PassCache cache, IJobListener listener)
    : IPassWatcher
{
    private readonly bool _fillsCache = plan.Settings.Cache == CacheUse.Fill && !PreviewId.Is(jobId);

    /// <summary>Holds what the job goes on from: its own progress or, if it has none, what the cache has for it.</summary>
    public SavedProgress Resume(SavedProgress saved)
    {
        foreach (var folder in saved.Passes.Keys)
        {
            holds.Hold(jobId, folder);
        }

        return saved.Passes.Count > 0 || saved.Files.Count > 0 ? saved
            : plan.Settings.Cache == CacheUse.Off ? SavedProgress.None
            : HeadStart.Of(plan, cache, Changed);
    }

    public void Changed(PassState pass)
    {
        holds.Hold(jobId, pass.Folder);
        listener.PassChanged(jobId, pass);
    }

    public void Damaged(PassState pass) => cache.Evict(pass.Folder);

    public void Dropped(PassState pass)
    {
        var stage = pass.Pass.Stage;
        if (_fillsCache && pass is { IsWhole: true, IsSuperseded: false } && stage.IsWorthKeeping)
        {
            cache.Offer(pass.Folder, pass.Cost, alike: stage.IsAnimated && !stage.CarriesState ? plan.Frames.Count : 1);
        }

        if (holds.Release(jobId, pass.Folder))
        {
            listener.PassDropped(jobId, pass.Folder);
        }
    }
}
