using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Coordinator.Previews;

/// <summary>The farm cannot render a preview now, by no fault of the job's.</summary>
internal sealed class NoPreviewException(string message) : Exception(message);

/// <summary>One preview, from before its uploads arrive. Disposing it removes all that it has put on the farm.</summary>
internal sealed class PreviewRun : IAsyncDisposable
{
    private const int MostAtOnce = 32;

    /// <summary>Above that of any job.</summary>
    private const int Priority = 101;

    /// <summary>A preview goes before every job, so it may not go on for long.</summary>
    private const int MostSeconds = 120;

    /// <summary>A coordinator that has just started has not yet heard from its workers.</summary>
    private static readonly TimeSpan WorkerPatience = TimeSpan.FromSeconds(3);

    private readonly Farm _farm;
    private readonly TaskCompletionSource<JobError?> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <exception cref="NoPreviewException">There are too many already.</exception>
    public PreviewRun(Farm farm)
    {
        if (farm.Previews.Awaited.Count >= MostAtOnce)
        {
            throw new NoPreviewException($"The farm is at its limit of {MostAtOnce} previews at once.");
        }

        _farm = farm;
        farm.Previews.Awaited[Id] = _ended;
    }

    public string Id { get; } = PreviewId.New();

    public PreviewFolder Files { get; } = new();

    /// <summary>Removes the documents and uploads of the previews that a killed coordinator was rendering.</summary>
    public static async Task SweepAsync(Farm farm, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                var left = farm.Store.List(BlobKeys.Jobs).Where(PreviewId.Is).ToList().Except(farm.Previews.Awaited.Keys);
                left.Select(BlobKeys.JobFolder).ToList().ForEach(farm.Store.DeleteFolder);
                return;
            }
            catch (IOException)
            {
                // The store's upkeep logs its state.
                await Task.Delay(WorkerPatience, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    /// <summary>Renders into <see cref="Files"/>.</summary>
    /// <exception cref="BadJobException">The job is refused, fails, or takes too long.</exception>
    /// <exception cref="NoPreviewException">No worker is ready.</exception>
    public async Task<PreviewPlan> RenderAsync(byte[] text, PreviewRequest request, CancellationToken cancellation)
    {
        var inputs = new ImageInputs(new StoreInputFiles(_farm.Store, JobIntake.UploadFolder(Id)));
        var preview = PreviewPlan.Of(text, request, _farm.Options.Jobs with { Inputs = inputs }, Files);
        cancellation.ThrowIfCancellationRequested();
        using (var document = Blob.Copy<byte>(preview.Stored))
        {
            _farm.Store.Write(BlobKeys.Job(Id), document);
        }

        await _farm.Loop.Post(scheduler => scheduler.Add(Id, preview.Plan, Files, SavedProgress.None).Priority = Priority);
        return await WaitAsync(cancellation) is { } failure ? throw new BadJobException([failure]) : preview;
    }

    public async ValueTask DisposeAsync()
    {
        // This is cancelled if the coordinator is stopping, and the next one then sweeps up.
        await _farm.Loop.Post(scheduler =>
        {
            scheduler.Jobs.Where(job => job.Id == Id).ToList().ForEach(scheduler.Remove);
            scheduler.Holds.ReleaseAll(Id);
        }).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _farm.Previews.Awaited.TryRemove(Id, out _);
        try
        {
            _farm.Store.DeleteFolder(BlobKeys.JobFolder(Id));
        }
        catch (IOException)
        {
            _ = _farm.Change(jobs => jobs.CleanUpLater(BlobKeys.JobFolder(Id), TimeSpan.Zero));
        }
    }

    private async Task<JobError?> WaitAsync(CancellationToken cancellation)
    {
        for (var waited = TimeSpan.Zero; waited.TotalSeconds < MostSeconds; waited += WorkerPatience)
        {
            try
            {
                return await _ended.Task.WaitAsync(WorkerPatience, cancellation);
            }
            catch (TimeoutException)
            {
                if (!(await _farm.WorkersAsync()).Exists(worker => worker.State == "ready"))
                {
                    throw new NoPreviewException("No worker is ready to render it.");
                }
            }
        }

        return new JobError(
            "$", $"the preview took more than the limit of {MostSeconds} s; the job can still be submitted");
    }
}
