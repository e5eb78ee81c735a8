using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Coordinator.Watching;

/// <summary>Gathers workers' patches into thumbnails, which lie in their jobs' folders and go with them.</summary>
internal sealed class JobThumbnails(IBlobStore store)
{
    /// <summary>The middle frame's where there is one, else the first's, else null.</summary>
    public byte[]? Find(string jobId) => Read(Key(jobId, 1)) ?? Read(Key(jobId, 0));

    /// <summary>
    /// Follows a join on its own thread, before the scheduler hears of it and frees its blobs. A restart joins
    /// unfinished files again, so no patch is missed.
    /// </summary>
    public void Gather(JoinResult result)
    {
        var (job, segment) = (result.Order.Job, result.Order.Segment);
        if (job.Plan.Graph.Thumbnail is not { } plan || segment.Output != plan.Output || !plan.Passes.Contains(segment.Pass))
        {
            return;
        }

        try
        {
            var key = Key(job.Id, plan.Passes.IndexOf(segment.Pass));
            if (Paste(key, plan, result) is { } thumbnail && !job.IsRemoved)
            {
                using var blob = Blob.Copy<byte>(thumbnail);
                store.Write(key, blob);
            }
        }
        catch (Exception)
        {
            // No job waits or fails for its thumbnail, and a fault that got out would leave the join unanswered.
        }
    }

    private static string Key(string jobId, int shot) => $"{BlobKeys.JobFolder(jobId)}/thumbnail.{shot}";

    /// <summary>Null where the join brought no patch.</summary>
    private byte[]? Paste(string key, ThumbnailPlan plan, JoinResult result)
    {
        var pass = result.Order.Segment.Pass;
        byte[]? thumbnail = null;
        for (var part = result.Order.From; part < result.Reached; part++)
        {
            using var patch = plan.HasPatch(part) ? store.Read(BlobKeys.Blob(pass, part, ThumbnailPlan.Slot)) : null;
            if (patch is not null)
            {
                thumbnail = Thumbnail.Paste(thumbnail ?? (result.Order.From > 0 ? Read(key) : null), patch);
            }
        }

        return thumbnail;
    }

    private byte[]? Read(string key)
    {
        using var blob = store.Read(key);
        return blob?.Bytes.ToArray();
    }
}
