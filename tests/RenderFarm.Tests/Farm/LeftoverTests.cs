using System.Text;
using RenderFarm.Coordinator.Previews;
using RenderFarm.Storage.Blobs;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Farm;

/// <summary>What a slow or failing store might leave behind, or leave waiting.</summary>
public sealed class LeftoverTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly TaskCompletionSource _reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _released = new();
    private readonly TaskCompletionSource _passed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_file_that_is_started_after_its_job_was_deleted_is_removed()
    {
        await using var farm = new HookedFarm(
            _folder, (name, _, call) => HoldIf(name == nameof(IFarmStore.CreateFile), call));
        var id = await farm.Submit(Small);

        await DeleteWhileHeld(farm, id);

        await UntilGone($"outputs/{id}");
    }

    [Fact]
    public async Task A_document_that_is_restored_after_its_job_was_deleted_is_removed()
    {
        var documents = 0;
        await using var farm = new HookedFarm(_folder, (name, key, call) =>
        {
            // The first write is lost, so the worker complains and the coordinator writes it again.
            var isDocument = name == nameof(IBlobStore.Write) && key.StartsWith(BlobKeys.Jobs, StringComparison.Ordinal);
            if (!isDocument || Interlocked.Increment(ref documents) > 1)
            {
                HoldIf(isDocument, call);
            }
        });
        var id = await farm.Submit(Small);

        await DeleteWhileHeld(farm, id);

        await UntilGone(BlobKeys.JobFolder(id));
    }

    [Fact]
    public async Task A_folder_that_comes_back_just_after_it_was_deleted_is_deleted_again()
    {
        await using var farm = new HookedFarm(_folder, (name, key, call) =>
        {
            call();
            HoldIf(name == nameof(IBlobStore.DeleteFolder) && key == "outputs/gone", () => { });
        });
        await farm.Farm.Change(jobs => jobs.CleanUpIfDeleted("gone"));
        await _reached.Task.WaitAsync(TimeSpan.FromMinutes(3), Cancellation);

        Directory.CreateDirectory(_folder["store/outputs/gone"]);
        await farm.Farm.Change(jobs => jobs.CleanUpIfDeleted("gone"));
        _released.SetResult();

        await farm.UntilCleanedUp();
        Assert.False(Directory.Exists(_folder["store/outputs/gone"]));
    }

    [Fact]
    public async Task A_preview_whose_folder_cannot_be_deleted_at_once_is_removed_later()
    {
        var deletions = 0;
        await using var farm = new HookedFarm(_folder, (name, key, call) =>
        {
            var isOfPreview = name == nameof(IBlobStore.DeleteFolder) && key.Contains("preview");
            if (isOfPreview && Interlocked.Increment(ref deletions) == 1)
            {
                throw new IOException("The store is away.");
            }

            call();
        });
        var preview = new PreviewRun(farm.Farm);
        await preview.RenderAsync(Encoding.UTF8.GetBytes(Small), new PreviewRequest(16, null, null, false), Cancellation);
        Assert.True(Directory.Exists(_folder[$"store/{BlobKeys.JobFolder(preview.Id)}"]));

        await preview.DisposeAsync();

        await UntilGone(BlobKeys.JobFolder(preview.Id));
    }

    [Fact]
    public async Task A_job_completes_whatever_befalls_its_thumbnail()
    {
        await using var farm = new HookedFarm(
            _folder, (_, key, call) => (key.Contains("thumbnail") ? throw new InvalidOperationException() : call)());

        var id = await farm.Submit(Small);

        await CommandLine.Until(() => farm.StateOf(id) == JobState.Completed, "the job completes");
        Assert.Null(farm.Farm.Thumbnails.Find(id));
    }

    private void HoldIf(bool isHeld, Action call)
    {
        if (!isHeld)
        {
            call();
            return;
        }

        _reached.TrySetResult();
        _released.Task.Wait(TimeSpan.FromMinutes(3));
        call();
        _passed.TrySetResult();
    }

    private async Task DeleteWhileHeld(HookedFarm farm, string id)
    {
        await _reached.Task.WaitAsync(TimeSpan.FromMinutes(3), Cancellation);
        Assert.True(await farm.Farm.Change(jobs => jobs.Delete(id)));
        await farm.UntilCleanedUp();
        _released.SetResult();
        await _passed.Task.WaitAsync(TimeSpan.FromMinutes(3), Cancellation);
    }

    private Task UntilGone(string folder) =>
        CommandLine.Until(() => !Directory.Exists(_folder[$"store/{folder}"]), $"{folder} is gone");
}
