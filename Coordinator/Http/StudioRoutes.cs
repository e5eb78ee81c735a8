using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Presets;
using RenderFarm.Coordinator.Previews;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Http;

/// <param name="Picture">The address of a thumbnail, if there is one.</param>
/// <param name="Job">As a still.</param>
internal sealed record PresetListing(string Name, string Summary, string? Picture, JsonObject Job);

/// <summary>The routes for trying a job before submitting it.</summary>
internal sealed class StudioRoutes(Farm farm, CancellationToken stopping)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/presets", () => Preset.All.Select(Describe)).WithTags("Dashboard")
            .WithSummary("Lists the presets, with their jobs.");
        routes.MapPost("/api/previews", PreviewAsync).WithTags("Dashboard")
            .WithSummary("Renders a job small, ahead of all others, and keeps nothing of it.")
            .Accepts<JsonObject>("application/json", "multipart/form-data", "*/*")
            .Produces<Stream>(contentType: "multipart/form-data")
            .ProducesProblem(StatusCodes.Status400BadRequest).ProducesProblem(StatusCodes.Status503ServiceUnavailable);
    }

    private static PresetListing Describe(Preset preset) => new(
        preset.Name, preset.Summary, DashboardFiles.AddressOf($"presets/{preset.Name}.webp"),
        preset.Job(isSequence: false, Limits.Default, []));

    private static IResult Unavailable(string cause) =>
        Results.Problem(cause, statusCode: StatusCodes.Status503ServiceUnavailable);

    /// <summary>A form, since a browser can take one apart by itself: the part "preview", then each "frame".</summary>
    private static IResult Answer(PreviewPlan preview, PreviewFolder files)
    {
        var form = new MultipartFormDataContent { { JsonContent.Create(preview.Facts), "preview" } };
        foreach (var path in preview.Facts.Frames.Select(preview.PathOf))
        {
            var type = Path.GetExtension(path) == ".png" ? "image/png" : "image/jpeg";
            form.Add(new ByteArrayContent(files[path]) { Headers = { ContentType = new(type) } }, "frame", path);
        }

        // Some browsers want the names in quotes.
        foreach (var header in form.Select(part => part.Headers.ContentDisposition))
        {
            header?.Name = $"\"{header.Name}\"";
            header?.FileName = header.FileName is null ? null : $"\"{header.FileName}\"";
            header?.FileNameStar = null;
        }

        return Results.Stream(form.CopyToAsync, form.Headers.ContentType?.ToString());
    }

    private async Task<IResult> PreviewAsync(
        HttpRequest request, int? step, int? frame, int size = PreviewRequest.UsualSize, bool animate = false)
    {
        using var unwanted = CancellationTokenSource.CreateLinkedTokenSource(request.HttpContext.RequestAborted, stopping);
        try
        {
            if (size is < 1 or > PreviewRequest.LargestSize)
            {
                throw new BadJobException(
                    "$", $"a preview's size must be from 1 to {PreviewRequest.LargestSize}, not {size}");
            }

            await using var run = new PreviewRun(farm);
            var document = await new HttpSubmission(farm, request, null) { JobId = run.Id }.ReadAsync();
            var preview = await run.RenderAsync(document, new PreviewRequest(size, step, frame, animate), unwanted.Token);
            return Answer(preview, run.Files);
        }
        catch (BadJobException refusal)
        {
            return JobRoutes.Refusal(refusal);
        }
        catch (NoPreviewException fault)
        {
            return Unavailable(fault.Message);
        }
        catch (OperationCanceledException)
        {
            return Unavailable("The coordinator is stopping.");
        }
        catch (IOException fault)
        {
            return Unavailable($"Cannot use the store: {DiskFaults.Cause(fault)}");
        }
    }
}
