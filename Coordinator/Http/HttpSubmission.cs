using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Previews;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Http;

/// <summary>
/// One POST of a job: a document alone, or a form with the part "job" and images, which stream to the store.
/// </summary>
internal sealed class HttpSubmission(Farm farm, HttpRequest request, string? idempotencyKey)
{
    /// <summary>Uploads are removed after this long if the coordinator dies before it accepts their job.</summary>
    private static readonly TimeSpan UploadGrace = TimeSpan.FromDays(1);

    private readonly List<string> _uploads = [];
    private readonly UploadNames _names = new();
    private long _uploadedBytes;

    public string JobId { get; init; } = JobIntake.NewId();

    private Limits Limits => farm.Options.Jobs.Limits;

    private CancellationToken Aborted => request.HttpContext.RequestAborted;

    /// <summary>The id of the job, which is an earlier one where the key is a repeat.</summary>
    /// <exception cref="BadJobException">The job is refused.</exception>
    public async Task<string> AcceptAsync()
    {
        string? accepted = null;
        try
        {
            var document = await ReadAsync();
            var submission = new Submission("http", string.IsNullOrEmpty(idempotencyKey) ? null : idempotencyKey)
            {
                TraceParent = request.Headers.TraceParent,
            };
            return accepted = await farm.SubmitAsync(JobId, document, submission, _uploads);
        }
        finally
        {
            if (_uploads.Count > 0 && accepted != JobId)
            {
                await farm.Change(jobs => jobs.CleanUpLater(BlobKeys.JobFolder(JobId), TimeSpan.Zero));
            }
        }
    }

    /// <summary>The job's document, once any images are in the store.</summary>
    /// <exception cref="BadJobException">The body is refused.</exception>
    public Task<byte[]> ReadAsync() =>
        MediaTypeHeaderValue.TryParse(request.ContentType, out var type) && type.Type == "multipart"
            ? ReadFormAsync(HeaderUtilities.RemoveQuotes(type.Boundary).ToString())
            : ReadDocumentAsync(request.Body);

    /// <summary>
    /// The form reader throws the same exceptions as a failing store, and the sender must be told which it was.
    /// </summary>
    private static async Task<T> FromSender<T>(Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw new BadJobException("$", $"the request's body is malformed or cut short: {fault.Message}");
        }
    }

    /// <summary>Reads just past the limit, which the job reader then names.</summary>
    private async Task<byte[]> ReadDocumentAsync(Stream body)
    {
        using var document = new MemoryStream();
        await CopyAsync(body, document, Limits.DocumentBytes);
        return document.ToArray();
    }

    private async Task<byte[]> ReadFormAsync(string boundary)
    {
        var form = new MultipartReader(boundary, request.Body, bufferSize: 1 << 16);
        byte[]? document = null;
        while (await FromSender(() => form.ReadNextSectionAsync(Aborted)) is { } part)
        {
            var header = part.GetContentDispositionHeader();
            var name = HeaderUtilities.RemoveQuotes(header?.Name ?? "").ToString();
            if (name == "job")
            {
                document = document is null
                    ? await ReadDocumentAsync(part.Body)
                    : throw new BadJobException("$", "the form has two jobs");
            }
            else
            {
                var fileName = header?.FileNameStar.Value ?? HeaderUtilities.RemoveQuotes(header?.FileName ?? "").Value;
                await UploadAsync(string.IsNullOrEmpty(fileName) ? name : fileName, part.Body);
            }
        }

        return document ?? throw new BadJobException("$", "the form has no part named \"job\"");
    }

    private async Task UploadAsync(string name, Stream content)
    {
        if ((FarmPath.Refuse(name) ?? _names.Claim(FarmPath.Normalise(name))) is { } reason)
        {
            throw new BadJobException("$", $"an upload's name is refused: {reason}");
        }

        if (_uploads.Count >= Limits.Frames)
        {
            throw new BadJobException("$", $"there are more uploads than the limit of {Limits.Frames}");
        }

        if (_uploads.Count == 0 && !PreviewId.Is(JobId))
        {
            await farm.Change(jobs => jobs.CleanUpLater(BlobKeys.JobFolder(JobId), UploadGrace));
        }

        _uploads.Add(FarmPath.Normalise(name));
        using var file = farm.Store.CreateFile($"{JobIntake.UploadFolder(JobId)}/{_uploads[^1]}", name);
        _uploadedBytes += await CopyAsync(content, file.Stream, Limits.UploadBytes - _uploadedBytes);
        if (_uploadedBytes > Limits.UploadBytes)
        {
            throw new BadJobException("$", $"the uploads are larger than the limit of {Limits.UploadBytes} bytes");
        }

        file.Commit();
    }

    /// <summary>Copies until the source ends or the limit is passed, and returns the bytes copied.</summary>
    private async Task<long> CopyAsync(Stream source, Stream target, long limit)
    {
        var buffer = new byte[1 << 16];
        var copied = 0L;
        while (copied <= limit && await FromSender(() => source.ReadAsync(buffer, Aborted).AsTask()) is > 0 and var count)
        {
            target.Write(buffer, 0, count);
            copied += count;
        }

        return copied;
    }
}
