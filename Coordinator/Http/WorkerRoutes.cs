using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Watching;

namespace RenderFarm.Coordinator.Http;

/// <summary>The routes under /api/workers.</summary>
internal sealed class WorkerRoutes(Farm farm)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/workers", farm.WorkersAsync).WithTags("Workers").WithSummary("Lists the workers.");

        var worker = routes.MapGroup("/api/workers/{id}").WithTags("Workers").ProducesProblem(StatusCodes.Status404NotFound);
        worker.MapPost("/drain", (string id) => ApplyAsync(id, WorkerAction.Drain))
            .WithSummary("Lets a worker finish what it holds, and gives it no more.").Produces<WorkerStatus>();
        worker.MapPost("/admit", (string id) => ApplyAsync(id, WorkerAction.Admit))
            .WithSummary("Gives tasks again to a worker that was drained or set aside.").Produces<WorkerStatus>();
    }

    private async Task<IResult> ApplyAsync(string id, WorkerAction action) => await farm.SteerAsync(id, action) is { } worker
        ? Results.Ok(worker)
        : Results.Problem($"There is no worker '{id}'.", statusCode: StatusCodes.Status404NotFound);
}
