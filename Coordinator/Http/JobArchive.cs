using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Formats.DeepZoom;

namespace RenderFarm.Coordinator.Http;

/// <summary>Streams a job's finished files from the store as one zip, a page of their list at a time.</summary>
internal sealed class JobArchive(Farm farm, JobStatus job) : IResult
{
    private const int FilesAtOnce = 1000;
    private const int LongestName = 60;

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var (response, aborted) = (httpContext.Response, httpContext.RequestAborted);
        var disposition = new ContentDispositionHeaderValue("attachment");
        disposition.SetHttpFileName(FileName());
        response.GetTypedHeaders().ContentDisposition = disposition;
        response.ContentType = "application/zip";
        try
        {
            await using var zip = new ZipWriter(response.Body, (job.FinishedAt ?? job.SubmittedAt).UtcDateTime);
            foreach (var path in Paths())
            {
                await using var content = Open(path);
                await zip.AddAsync(path, content, aborted);
            }

            await zip.FinishAsync(aborted);
        }
        catch (IOException) when (response.HasStarted)
        {
            // A zip that lacks a file must not look whole.
            httpContext.Abort();
        }
        catch (IOException fault)
        {
            response.Headers.Remove(HeaderNames.ContentDisposition);
            await Results.Problem(fault.Message, statusCode: StatusCodes.Status503ServiceUnavailable)
                .ExecuteAsync(httpContext);
        }
    }

    private string FileName()
    {
        var letters = (job.Name ?? "").Take(LongestName).Select(letter => char.IsLetterOrDigit(letter) ? letter : ' ');
        var name = string.Join('-', string.Concat(letters).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return $"{(name.Length > 0 ? name : job.Id)}.zip";
    }

    private Stream Open(string path) => farm.Store.OpenFile($"{FarmOutputFolder.Of(job.Id)}/{path}")
        ?? throw new IOException($"The file '{path}' is no longer in the store.");

    private IEnumerable<string> Paths()
    {
        var previous = "";
        for (long? cursor = 0; cursor is not null;)
        {
            var page = farm.Read(sql => sql.StateOf(job.Id) is null ? null : sql.ListOutputs(job.Id, cursor, FilesAtOnce))
                ?? throw new IOException("The job has been deleted.");
            foreach (var file in page.Outputs)
            {
                // A large Deep Zoom image lists its descriptor, and then a folder in place of its tiles.
                foreach (var name in file.Path.EndsWith('/') ? TileNames(previous) : [""])
                {
                    yield return file.Path + name;
                }

                previous = file.Path;
            }

            cursor = page.Next;
        }
    }

    private IEnumerable<string> TileNames(string descriptor)
    {
        using var text = new StreamReader(Open(descriptor));
        return DeepZoomPyramid.Parse(text.ReadToEnd()).TileNames();
    }
}
