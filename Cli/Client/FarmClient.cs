using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text.Json;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Cli.Client;

/// <summary>The farm did not answer, or said to come back later.</summary>
internal sealed class FarmAwayException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The HTTP API, as the client commands use it.</summary>
internal sealed class FarmClient : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly HttpClient _http;
    private readonly Uri _address;
    private readonly CancellationToken _interrupt;

    public FarmClient(string url, string? token, CancellationToken interrupt)
    {
        var text = url.Contains("://") ? url : $"http://{url}";
        if (!Uri.TryCreate($"{text.TrimEnd('/')}/", UriKind.Absolute, out var address)
            || address.Scheme is not ("http" or "https"))
        {
            throw new UsageException("--farm must be a URL such as http://127.0.0.1:5170");
        }

        if (token is not null && token.Any(letter => letter is < ' ' or > '~'))
        {
            throw new UsageException("--token must be plain ASCII");
        }

        (_address, _interrupt) = (address, interrupt);
        _http = new HttpClient(new SocketsHttpHandler { ConnectTimeout = Patience, UseProxy = !address.IsLoopback })
        {
            BaseAddress = address,
            Timeout = Timeout.InfiniteTimeSpan,
        };
        _http.DefaultRequestHeaders.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
    }

    public static string JobRoute(string id) => $"api/jobs/{Uri.EscapeDataString(id)}";

    /// <exception cref="BadJobException">The farm refuses a job.</exception>
    public async Task<T> SendAsync<T>(
        HttpMethod method, string route, HttpContent? content = null, string? idempotencyKey = null)
    {
        using var request = new HttpRequestMessage(method, route) { Content = content };
        if (idempotencyKey is not null)
        {
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        }

        // An upload takes as long as it takes. Anything else that stalls means that the farm is away.
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(_interrupt);
        limit.CancelAfter(content is null ? Patience : Timeout.InfiniteTimeSpan);
        using var response = await SendAsync(request, HttpCompletionOption.ResponseContentRead, limit.Token);
        try
        {
            return await response.Content.ReadFromJsonAsync<T>(_interrupt) ?? throw new JsonException();
        }
        catch (JsonException fault)
        {
            throw new IOException($"{_address} does not answer as a farm does", fault);
        }
    }

    public async Task DeleteAsync(string id)
    {
        using var request = new HttpRequestMessage(HttpMethod.Delete, JobRoute(id));
        using var response = await SendAsync(request, HttpCompletionOption.ResponseContentRead, _interrupt);
    }

    public Task<OutputPage> OutputsAsync(string id, long cursor) =>
        SendAsync<OutputPage>(HttpMethod.Get, $"{JobRoute(id)}/outputs?cursor={cursor}");

    /// <summary>Downloads a file. It gets its name only if it matches its checksum, where it has one.</summary>
    public async Task DownloadAsync(string id, OutputFile file, string destination)
    {
        var path = string.Join('/', file.Path.Split('/').Select(Uri.EscapeDataString));
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{JobRoute(id)}/outputs/{path}");
        using var response = await SendAsync(request, HttpCompletionOption.ResponseHeadersRead, _interrupt);
        using var target = new AtomicFile(destination);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var content = await response.Content.ReadAsStreamAsync(_interrupt);
        var buffer = new byte[1 << 18];
        while (await ReadAsync(content, buffer) is > 0 and var count)
        {
            hash.AppendData(buffer, 0, count);
            target.Stream.Write(buffer, 0, count);
        }

        if (file.Sha256.Length > 0 && Convert.ToHexStringLower(hash.GetHashAndReset()) != file.Sha256)
        {
            throw new IOException($"'{file.Path}' does not match its checksum; it was changed in the store or on the way");
        }

        target.Commit();
    }

    public void Dispose() => _http.Dispose();

    private static string CauseOf(Exception fault) =>
        fault is OperationCanceledException ? "no answer" : fault.GetBaseException().Message;

    private async Task<int> ReadAsync(Stream content, byte[] buffer)
    {
        try
        {
            return await content.ReadAsync(buffer, _interrupt);
        }
        catch (IOException fault)
        {
            throw Away(fault);
        }
    }

    private FarmAwayException Away(Exception fault) =>
        new($"cannot reach the farm at {_address}: {CauseOf(fault)}", fault);

    private async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, HttpCompletionOption reading, CancellationToken cancellation)
    {
        HttpResponseMessage response;
        try
        {
            response = await _http.SendAsync(request, reading, cancellation);
        }
        catch (Exception fault)
            when (fault is HttpRequestException or OperationCanceledException && !_interrupt.IsCancellationRequested)
        {
            throw Away(fault);
        }

        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            var isProblem = response.Content.Headers.ContentType?.MediaType == "application/problem+json";
            var problem = isProblem ? await response.Content.ReadFromJsonAsync<Problem>(cancellation) : null;
            var detail = problem?.Detail ?? $"{_address} answers {(int)response.StatusCode} {response.ReasonPhrase}";
            throw problem?.Errors is { Length: > 0 } errors ? new BadJobException(errors)
                : response.StatusCode >= HttpStatusCode.BadGateway ? new FarmAwayException(detail)
                : response.StatusCode == HttpStatusCode.BadRequest ? new UsageException(detail)
                : new IOException(detail);
        }
    }

    private sealed record Problem(string? Detail, JobError[]? Errors);
}
