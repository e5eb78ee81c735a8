using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>Where a submission came from, and who is to hear of it.</summary>
/// <param name="Way">"queue" or "http"; each has its own ids.</param>
/// <param name="Id">The sender's own id. A repeat is answered with the same job.</param>
internal sealed record Submission(string Way, string? Id, ReplyRoute? Reply = null)
{
    /// <summary>The sender's W3C traceparent, unchecked.</summary>
    public string? TraceParent { get; init; }

    public string? Key => Id is null ? null : $"{Way}:{Id}";
}

/// <summary>Checks a document that has reached the farm. It runs on the submitter's thread, and stores nothing.</summary>
internal sealed class JobIntake(IFarmStore store, FarmOptions options)
{
    /// <summary>Ids rise with time, so that a store's folders list in order.</summary>
    public static string NewId() => Guid.CreateVersion7().ToString("N");

    /// <summary>The folder in the store of a job's uploaded files.</summary>
    public static string UploadFolder(string jobId) => $"{BlobKeys.JobFolder(jobId)}/inputs";

    /// <param name="uploads">The names of the files in the job's <see cref="UploadFolder"/>.</param>
    /// <exception cref="BadJobException">The job is refused.</exception>
    public NewJob Check(string jobId, ReadOnlySpan<byte> text, IReadOnlyList<string> uploads)
    {
        var errors = new List<JobError>();
        var document = JobText.Parse(text, options.Jobs.Limits, errors);
        var files = new StoreInputFiles(store, UploadFolder(jobId));
        var environment = options.Jobs with { Inputs = new ImageInputs(files) };
        var plan = Planner.Plan(document, environment, new FarmOutputFolder(store, jobId), errors);
        if (uploads.FirstOrDefault(name => !files.WasAskedFor(name)) is { } unread)
        {
            throw new BadJobException("$", $"no step reads the upload '{unread}'");
        }

        // Counted here, so that the scheduler's thread does not have to.
        _ = plan.Census;
        return new NewJob(jobId, plan, StoredJob.Pack(document, plan.Graph, hasThumbnail: true));
    }
}
