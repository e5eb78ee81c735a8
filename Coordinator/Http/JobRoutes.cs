using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Http;

/// <summary>The routes under /api/jobs.</summary>
internal sealed class JobRoutes(Farm farm, CancellationToken stopping)
{
    private const int OutputsInSummary = 10;
    private const int LargestPage = 1000;

    private static readonly TimeSpan EventInterval = TimeSpan.FromMilliseconds(200);
    private static readonly FileExtensionContentTypeProvider ContentTypes = new();

    public void Map(IEndpointRouteBuilder routes)
    {
        var jobs = routes.MapGroup("/api/jobs").WithTags("Jobs");
        jobs.MapPost("", SubmitAsync).WithSummary("Submits a job: its document, or a form with the part \"job\" and images.")
            .Accepts<JsonObject>("application/json", "multipart/form-data", "*/*")
            .Produces<JobStatus>(StatusCodes.Status202Accepted).ProducesProblem(StatusCodes.Status400BadRequest);
        jobs.MapGet("", List).WithSummary("Lists jobs, newest first.").Produces<JobPage>();

        var job = jobs.MapGroup("/{id}").ProducesProblem(StatusCodes.Status404NotFound);
        job.MapGet("", Find).WithSummary("Shows a job, with up to as many files as \"outputs\" says.").Produces<JobStatus>();
        job.MapDelete("", DeleteAsync).WithSummary("Removes a job and its files.").Produces(StatusCodes.Status204NoContent);
        job.MapGet("/events", Watch).WithSummary("Sends the job whenever it changes, until it ends.")
            .Produces<JobStatus>(contentType: "text/event-stream");
        job.MapGet("/outputs", ListOutputs).WithSummary("Lists a job's finished files.").Produces<OutputPage>();
        job.MapGet("/outputs/{**path}", Download).WithSummary("Downloads a file, or a range of it.")
            .Produces<Stream>(contentType: "application/octet-stream");
        foreach (var action in Enum.GetValues<JobAction>())
        {
            job.MapPost($"/{action.ToString().ToLowerInvariant()}", (string id) => ApplyAsync(id, action))
                .WithSummary($"{action} a job.").Produces<JobStatus>().ProducesProblem(StatusCodes.Status409Conflict);
        }
    }

    public static IResult Refusal(BadJobException refusal) => Results.Problem(
        refusal.Errors[0].ToString(), statusCode: StatusCodes.Status400BadRequest, title: "The job is refused.",
        extensions: new Dictionary<string, object?> { ["errors"] = refusal.Errors.Take(200) });

    private static IResult Problem(int status, string detail) => Results.Problem(detail, statusCode: status);

    private static IResult NoSuchJob(string id) => Problem(StatusCodes.Status404NotFound, $"There is no job '{id}'.");

    private async Task<IResult> SubmitAsync(
        HttpRequest request, [FromHeader(Name = "Idempotency-Key")] string? idempotencyKey)
    {
        try
        {
            var id = await new HttpSubmission(farm, request, idempotencyKey).AcceptAsync();
            return Results.Accepted($"/api/jobs/{id}", farm.Read(sql => sql.FindJob(id)));
        }
        catch (BadJobException refusal)
        {
            return Refusal(refusal);
        }
        catch (IOException fault)
        {
            return Problem(StatusCodes.Status503ServiceUnavailable, $"Cannot use the store: {DiskFaults.Cause(fault)}");
        }
    }

    private IResult List(string? state, long? cursor, int limit = 50)
    {
        var wanted = Enum.GetValues<JobState>().Except([JobState.Unknown]).Cast<JobState?>()
            .FirstOrDefault(known => string.Equals(known.ToString(), state, StringComparison.OrdinalIgnoreCase));
        return state is not null && wanted is null
            ? Problem(StatusCodes.Status400BadRequest, $"'{state}' is not a job's state.")
            : Results.Ok(
                farm.Read(sql => sql.ListJobs(wanted, cursor, Math.Clamp(limit, 1, LargestPage), OutputsInSummary)));
    }

    private IResult Find(string id, int? outputs) =>
        farm.Read(sql => sql.FindJob(id, Math.Max(0, outputs ?? int.MaxValue))) is { } job ? Results.Ok(job) : NoSuchJob(id);

    private async Task<IResult> DeleteAsync(string id) =>
        await farm.Change(jobs => jobs.Delete(id)) ? Results.NoContent() : NoSuchJob(id);

    private async Task<IResult> ApplyAsync(string id, JobAction action)
    {
        var isAllowed = await farm.Change(jobs => jobs.Apply(id, action));
        return farm.Read(sql => sql.FindJob(id, OutputsInSummary)) switch
        {
            null => NoSuchJob(id),
            var job when isAllowed => Results.Ok(job),
            var job => Problem(
                StatusCodes.Status409Conflict, $"Cannot {$"{action} a job that is {job.State}".ToLowerInvariant()}."),
        };
    }

    private IResult ListOutputs(string id, long? cursor, int limit = LargestPage) => farm.Read(sql =>
        sql.StateOf(id) is null
            ? NoSuchJob(id)
            : Results.Ok(sql.ListOutputs(id, cursor, Math.Clamp(limit, 1, 10 * LargestPage))));

    /// <summary>A file may be one of many that a listed one stands for, such as the tiles of a Deep Zoom image.</summary>
    private IResult Download(string id, string path)
    {
        if (farm.Read(sql => sql.StateOf(id)) is null)
        {
            return NoSuchJob(id);
        }

        var isUnfinished = path.EndsWith(".part", StringComparison.Ordinal);
        var key = $"{FarmOutputFolder.Of(id)}/{FarmPath.Normalise(path)}";
        if (isUnfinished || FarmPath.Refuse(path) is not null || farm.Store.OpenFile(key) is not { } content)
        {
            return Problem(StatusCodes.Status404NotFound, $"Job '{id}' has no file '{path}'.");
        }

        var tag = farm.Read(sql => sql.FindOutput(id, path)) is { } file
            ? new EntityTagHeaderValue($"\"{file.Sha256}\"")
            : null;
        var type = ContentTypes.TryGetContentType(path, out var known) ? known : null;
        return Results.Stream(content, type, entityTag: tag, enableRangeProcessing: true);
    }

    private IResult Watch(string id) =>
        farm.Read(sql => sql.StateOf(id)) is null ? NoSuchJob(id) : TypedResults.ServerSentEvents(Changes(id));

    private async IAsyncEnumerable<JobStatus> Changes(
        string id, [EnumeratorCancellation] CancellationToken aborted = default)
    {
        var shown = default((JobState, long, long)?);
        while (!stopping.IsCancellationRequested && farm.Read(sql => sql.FindJob(id, OutputsInSummary)) is { } job)
        {
            if (job.HasEnded)
            {
                yield return farm.Read(sql => sql.FindJob(id)) ?? job;
                break;
            }

            if (shown != (job.State, job.TasksDone, job.OutputCount))
            {
                shown = (job.State, job.TasksDone, job.OutputCount);
                yield return job;
            }

            await Task.Delay(EventInterval, aborted);
        }
    }
}
