using System.Runtime.CompilerServices;
using System.Text.Json;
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

/// <param name="Priority">From 0 to 100; higher goes first.</param>
internal sealed record PriorityChange(int? Priority);

/// <summary>The routes under /api/jobs.</summary>
internal sealed class JobRoutes(Farm farm, CancellationToken stopping)
{
    private const int OutputsInSummary = 10;
    private const int LargestPage = 1000;
    private const int HighestPriority = 100;
    private const int LongestChange = 1024;

    private static readonly TimeSpan EventInterval = TimeSpan.FromMilliseconds(200);
    private static readonly FileExtensionContentTypeProvider ContentTypes = new();

    public void Map(IEndpointRouteBuilder routes)
    {
        var jobs = routes.MapGroup("/api/jobs").WithTags("Jobs");
        jobs.MapPost("", SubmitAsync).WithSummary("Submits a job: its document, or a form with the part \"job\" and images.")
            .Accepts<JsonObject>("application/json", "multipart/form-data", "*/*")
            .Produces<JobStatus>(StatusCodes.Status202Accepted).ProducesProblem(StatusCodes.Status400BadRequest);
        jobs.MapGet("", List).WithSummary("Lists jobs, newest first, by state and by text.").Produces<JobPage>();

        var job = jobs.MapGroup("/{id}").ProducesProblem(StatusCodes.Status404NotFound);
        job.MapGet("", Find).WithSummary("Shows a job, with up to as many files as \"outputs\" says.").Produces<JobStatus>();
        job.MapDelete("", DeleteAsync).WithSummary("Removes a job and its files.").Produces(StatusCodes.Status204NoContent);
        job.MapGet("/events", Watch).WithSummary("Sends the job whenever it changes, until it ends.")
            .Produces<JobStatus>(contentType: "text/event-stream");
        job.MapGet("/outputs", ListOutputs).WithSummary("Lists a job's finished files.").Produces<OutputPage>();
        job.MapGet("/outputs/{**path}", Download).WithSummary("Downloads a file, or a range of it.")
            .Produces<Stream>(contentType: "application/octet-stream");
        job.MapGet("/outputs.zip", Archive).WithSummary("Downloads all of a job's finished files as one zip.")
            .Produces<Stream>(contentType: "application/zip");
        job.MapPost("/priority", SetPriorityAsync).WithSummary("Changes a job's priority.")
            .Accepts<PriorityChange>("application/json", "*/*").Produces<JobStatus>()
            .ProducesProblem(StatusCodes.Status400BadRequest).ProducesProblem(StatusCodes.Status409Conflict);
        foreach (var action in Enum.GetValues<JobAction>())
        {
            job.MapPost($"/{action.ToString().ToLowerInvariant()}", (string id) => ApplyAsync(id, action))
                .WithSummary($"{action} a job.").Produces<JobStatus>().ProducesProblem(StatusCodes.Status409Conflict);
        }
    }

    public static IResult Refusal(BadJobException refusal) => Results.Problem(
        refusal.Errors[0].ToString(), statusCode: StatusCodes.Status400BadRequest, title: "The job is refused.",
        extensions: new Dictionary<string, object?> { ["errors"] = refusal.Errors.Take(200) });

    public static IResult NoSuchJob(string id) => Problem(StatusCodes.Status404NotFound, $"There is no job '{id}'.");

    public static IResult StoreAway(IOException fault) =>
        Problem(StatusCodes.Status503ServiceUnavailable, $"Cannot use the store: {DiskFaults.Cause(fault)}");

    private static IResult Problem(int status, string detail) => Results.Problem(detail, statusCode: status);

    /// <summary>Read by hand, so that any content type will do and a refusal can say what is wanted.</summary>
    private static async Task<int?> ReadPriorityAsync(HttpRequest request)
    {
        var body = new byte[LongestChange];
        var length = await request.Body.ReadAtLeastAsync(body, body.Length, throwOnEndOfStream: false);
        try
        {
            return JsonSerializer.Deserialize<PriorityChange>(body.AsSpan(0, length), JsonSerializerOptions.Web)?.Priority;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private JobStatus? Read(string id, int mostOutputs) =>
        farm.Read(sql => sql.FindJob(id, mostOutputs)) is { } job ? farm.WithEstimate(job) : null;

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
            return StoreAway(fault);
        }
    }

    private IResult List(string? state, string? search, long? cursor, int limit = 50, int outputs = OutputsInSummary)
    {
        var wanted = JobTable.States.Cast<JobState?>()
            .FirstOrDefault(known => string.Equals(known.ToString(), state, StringComparison.OrdinalIgnoreCase));
        if (state is not null && wanted is null)
        {
            return Problem(StatusCodes.Status400BadRequest, $"'{state}' is not a job's state.");
        }

        var page = farm.Read(sql => sql.ListJobs(
            wanted, cursor, Math.Clamp(limit, 1, LargestPage), Math.Clamp(outputs, 0, OutputsInSummary),
            string.IsNullOrWhiteSpace(search) ? null : search.Trim()));
        return Results.Ok(page with { Jobs = [.. page.Jobs.Select(farm.WithEstimate)] });
    }

    private IResult Find(string id, int? outputs) =>
        Read(id, Math.Max(0, outputs ?? int.MaxValue)) is { } job ? Results.Ok(job) : NoSuchJob(id);

    private async Task<IResult> DeleteAsync(string id) =>
        await farm.Change(jobs => jobs.Delete(id)) ? Results.NoContent() : NoSuchJob(id);

    private async Task<IResult> ApplyAsync(string id, JobAction action)
    {
        var isAllowed = await farm.Change(jobs => jobs.Apply(id, action));
        return Read(id, OutputsInSummary) switch
        {
            null => NoSuchJob(id),
            var job when isAllowed => Results.Ok(job),
            var job => Problem(
                StatusCodes.Status409Conflict, $"Cannot {$"{action} a job that is {job.State}".ToLowerInvariant()}."),
        };
    }

    private async Task<IResult> SetPriorityAsync(string id, HttpRequest request)
    {
        if (await ReadPriorityAsync(request) is not (>= 0 and <= HighestPriority and var priority))
        {
            return Problem(
                StatusCodes.Status400BadRequest,
                $"The priority must be a whole number from 0 to {HighestPriority}, sent as {{ \"priority\": 80 }}.");
        }

        var isAllowed = await farm.Change(jobs => jobs.SetPriority(id, priority));
        return Read(id, OutputsInSummary) is not { } job ? NoSuchJob(id)
            : isAllowed ? Results.Ok(job)
            : Problem(StatusCodes.Status409Conflict, "Cannot change the priority of a job that is completed.");
    }

    private IResult Archive(string id) => Read(id, mostOutputs: 0) is { } job ? new JobArchive(farm, job) : NoSuchJob(id);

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

        Stream? content;
        try
        {
            content = path.EndsWith(".part", StringComparison.Ordinal) || FarmPath.Refuse(path) is not null
                ? null
                : farm.Store.OpenFile($"{FarmOutputFolder.Of(id)}/{FarmPath.Normalise(path)}");
        }
        catch (IOException fault)
        {
            return StoreAway(fault);
        }

        if (content is null)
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
        var shown = default((JobState, int, long, long)?);
        while (!stopping.IsCancellationRequested && Read(id, OutputsInSummary) is { } job)
        {
            if (job.HasEnded)
            {
                yield return farm.Read(sql => sql.FindJob(id)) ?? job;
                break;
            }

            if (shown != (job.State, job.Priority, job.TasksDone, job.OutputCount))
            {
                shown = (job.State, job.Priority, job.TasksDone, job.OutputCount);
                yield return job;
            }

            await Task.Delay(EventInterval, aborted);
        }
    }
}
