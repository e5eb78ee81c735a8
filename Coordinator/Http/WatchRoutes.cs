using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.State;
using RenderFarm.Coordinator.Watching;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Coordinator.Http;

/// <summary>The farm at a glance.</summary>
/// <param name="Jobs">How many are in each state.</param>
internal sealed record FarmSummary(Dictionary<string, long> Jobs);

/// <summary>The routes that show how work is going. None of them waits for the scheduler.</summary>
internal sealed class WatchRoutes(Farm farm)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/summary", () => new FarmSummary(farm.Read(JobTable.CountJobs)))
            .WithTags("Farm").WithSummary("Counts the jobs in each state.");

        var job = routes.MapGroup("/api/jobs/{id}").WithTags("Jobs").ProducesProblem(StatusCodes.Status404NotFound);
        job.MapGet("/activity", FindActivity)
            .WithSummary("Shows which tiles or frames are done, which worker did what, and what has gone wrong.")
            .Produces<JobActivity>();
        job.MapGet("/thumbnail", FindThumbnail)
            .WithSummary("Gives a small image of a job's first picture, as far as it has been rendered.")
            .Produces<Stream>(contentType: Thumbnail.MediaType).Produces(StatusCodes.Status204NoContent);
    }

    private IResult FindActivity(string id) => farm.Read(sql =>
        sql.StateOf(id) is null ? JobRoutes.NoSuchJob(id) : Results.Text(ActivityLedger.Read(sql, id), "application/json"));

    private IResult FindThumbnail(string id, HttpResponse response)
    {
        if (farm.Read(sql => sql.StateOf(id)) is not { } state)
        {
            return JobRoutes.NoSuchJob(id);
        }

        try
        {
            var thumbnail = farm.Thumbnails.Find(id);
            response.Headers.CacheControl = state == JobState.Completed ? "private, max-age=86400, immutable" : "no-store";
            return thumbnail is null ? Results.NoContent() : Results.Bytes(thumbnail, Thumbnail.MediaType);
        }
        catch (IOException fault)
        {
            return JobRoutes.StoreAway(fault);
        }
    }
}
