using Microsoft.Extensions.Logging;
using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Previews;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>
/// Keeps the foremost jobs in the scheduler, by priority and then age. Starting, resuming, retrying and going on after
/// a restart are all this one thing: build the plan again, and load what progress there is.
/// </summary>
internal sealed class Admission(
    StateDatabase database, SchedulerLoop loop, JobLifecycle lifecycle, ProgressLedger ledger, IFarmStore store,
    FarmOptions options, ILogger log)
{
    /// <summary>Documents can be megabytes, so only a few are in memory at once.</summary>
    private const int PreparedAtOnce = 4;

    private static readonly TimeSpan StoreRetry = TimeSpan.FromSeconds(2);

    private readonly HashSet<string> _preparing = [];
    private readonly HashSet<string> _restoring = [];
    private HashSet<string> _foremost = [];

    /// <summary>Called at the end of each turn.</summary>
    public void Review(Scheduler scheduler)
    {
        if (!lifecycle.HasNews)
        {
            return;
        }

        lifecycle.HasNews = false;
        var foremost = database.Sql.Texts(
            """
            SELECT id FROM jobs INDEXED BY jobs_by_turn
            WHERE state IN ('Queued', 'Running') AND NOT EXISTS (SELECT 1 FROM waits WHERE job = id)
            ORDER BY priority DESC, number LIMIT $1
            """,
            options.ActiveJobs);
        _foremost = [.. foremost];
        var scheduled = scheduler.Jobs.Select(job => job.Id).Where(id => !PreviewId.Is(id)).ToHashSet();
        foreach (var overtaken in scheduled.Except(_foremost))
        {
            lifecycle.Unschedule(overtaken);
        }

        foreach (var id in foremost.Except(scheduled).Except(_preparing).Take(PreparedAtOnce - _preparing.Count).ToList())
        {
            _preparing.Add(id);
            var document = DocumentOf(id);
            var hasRun = database.Sql.Value("SELECT started_at FROM jobs WHERE id = $1", id) is not null;
            var saved = ledger.Load(id);
            _ = Task.Run(() => Prepare(id, document, hasRun, saved));
        }
    }

    /// <summary>Writes a troubled job's document to the store again, in case that is what was lost.</summary>
    public void Restore(string id)
    {
        if (_restoring.Add(id))
        {
            var document = DocumentOf(id);
            _ = Task.Run(async () =>
            {
                TryStore(id, document, sweeps: false);
                await loop.Post(_ => lifecycle.CleanUpIfDeleted(id));
                await Task.Delay(StoreRetry);
                await loop.Post(_ => _restoring.Remove(id));
            });
        }
    }

    private byte[] DocumentOf(string id) =>
        database.Sql.Value("SELECT content FROM documents WHERE job = $1", id) as byte[] ?? [];

    private async Task Prepare(string id, byte[] document, bool hasRun, SavedProgress saved)
    {
        long? recounted = null;
        JobPlan? plan = null;
        JobError? error = null;
        try
        {
            if (TryStore(id, document, sweeps: hasRun))
            {
                plan = new JobPlan(StoredJob.Open(document, options.Jobs));
                _ = plan.Census;

                // A job that was cancelled has only its whole files to show.
                if (saved is { TasksDone: 0, Files.Count: > 0, Passes.Count: 0 })
                {
                    recounted = Math.Max(0, plan.Census.Total - TaskCensus.Beyond(plan, saved.Files).Total);
                }
            }
            else
            {
                await Task.Delay(StoreRetry);
            }
        }
        catch (Exception fault)
        {
            error = new JobError("$", fault.Message);
        }

        await loop.Post(scheduler => Admit(scheduler, id, plan, recounted, error));
    }

    private void Admit(Scheduler scheduler, string id, JobPlan? plan, long? tasksDone, JobError? error)
    {
        _preparing.Remove(id);
        lifecycle.HasNews = true;
        var state = database.Sql.StateOf(id);
        if (state is null)
        {
            // It was deleted while its document was on the way to the store.
            lifecycle.CleanUpIfDeleted(id);
        }
        else if (error is not null)
        {
            lifecycle.End(id, JobState.Failed, error);
        }
        else if (plan is not null && state is JobState.Queued or JobState.Running && _foremost.Contains(id))
        {
            var saved = ledger.Load(id);
            var job = scheduler.Add(
                id, plan, new FarmOutputFolder(store, id), saved with { TasksDone = tasksDone ?? saved.TasksDone });
            job.Priority = (int)database.Sql.Number("SELECT priority FROM jobs WHERE id = $1", id);
            lifecycle.Scheduled(job);
            plan.TraceParent = database.Sql.Value("SELECT trace_parent FROM jobs WHERE id = $1", id) as string;
        }
    }

    private bool TryStore(string id, byte[] document, bool sweeps)
    {
        try
        {
            if (sweeps)
            {
                store.SweepUnfinished(FarmOutputFolder.Of(id));
            }

            using var blob = Blob.Copy<byte>(document);
            store.Write(BlobKeys.Job(id), blob);
            return true;
        }
        catch (IOException fault)
        {
            log.JobTroubled(id, $"cannot use the store, and will try again: {DiskFaults.Cause(fault)}");
            return false;
        }
    }
}
