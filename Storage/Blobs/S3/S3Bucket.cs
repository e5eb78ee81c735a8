using System.Net;
using Amazon.Runtime;
using Amazon.S3;

namespace RenderFarm.Storage.Blobs.S3;

/// <summary>
/// The connection to one bucket. Calls through it end in bounded time, and fail with no secret in the fault.
/// </summary>
internal sealed class S3Bucket : IDisposable
{
    private const int SlowestBytesPerSecond = 128 << 10;

    private readonly AmazonS3Client _client;

    /// <param name="credentials">Null to let the SDK find them.</param>
    public S3Bucket(string name, AmazonS3Config config, AWSCredentials? credentials)
    {
        Name = name;

        // Several S3-compatible servers store the framing of the SDK's trailing checksums as if it were content.
        config.RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED;
        config.ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED;
        if (config.ServiceURL is { Length: > 0 } endpoint)
        {
            // Such servers seldom have a host name for each bucket. Setting the address ends the search for a region.
            config.ServiceURL = endpoint;
            config.ForcePathStyle = true;
            config.AuthenticationRegion ??= Variable("AWS_REGION") ?? Variable("AWS_DEFAULT_REGION") ?? "us-east-1";
        }

        _client = credentials is null ? new AmazonS3Client(config) : new AmazonS3Client(credentials, config);
    }

    public string Name { get; }

    public static S3Bucket FromEnvironment(string name)
    {
        try
        {
            return new S3Bucket(name, new AmazonS3Config(), credentials: null);
        }
        catch (Exception fault) when (fault is AmazonClientException or ArgumentException or UriFormatException)
        {
            throw new IOException("S3 needs AWS_REGION, or an http or https address in AWS_ENDPOINT_URL.");
        }
    }

    /// <param name="bytes">How much the call may move, which sets how long it may take.</param>
    public T Call<T>(Func<IAmazonS3, CancellationToken, Task<T>> call, long bytes = 0) =>
        CallAsync(call, bytes, CancellationToken.None).GetAwaiter().GetResult();

    /// <exception cref="S3Refusal">The server answered with an error.</exception>
    /// <exception cref="IOException">It did not answer.</exception>
    public async Task<T> CallAsync<T>(
        Func<IAmazonS3, CancellationToken, Task<T>> call, long bytes, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(30 + (bytes / SlowestBytesPerSecond)));
        try
        {
            return await call(_client, deadline.Token).ConfigureAwait(false);
        }
        catch (AmazonS3Exception fault) when (fault.StatusCode != 0)
        {
            // The server's own words may quote the request's key and signature, so only their code is passed on.
            var code = string.Concat((fault.ErrorCode ?? "").Where(char.IsAsciiLetterOrDigit).Take(64));
            throw new S3Refusal(Name, fault.StatusCode, code);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException && !cancellation.IsCancellationRequested)
        {
            throw new IOException($"The S3 bucket '{Name}' is out of reach: {Cause(fault)}.");
        }
    }

    public void Dispose() => _client.Dispose();

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static string Cause(Exception fault) => fault switch
    {
        OperationCanceledException or TimeoutException => "it did not answer in time",
        _ when fault.GetBaseException() is System.Net.Sockets.SocketException socket => socket.Message,
        HttpRequestException http => http.HttpRequestError.ToString(),
        IOException => "the transfer broke off",
        _ when fault.Message.Contains("credentials", StringComparison.OrdinalIgnoreCase) =>
            "no credentials were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
        _ => fault.GetType().Name,
    };
}

/// <summary>An S3 server's error.</summary>
internal sealed class S3Refusal(string bucket, HttpStatusCode status, string code)
    : IOException($"The S3 bucket '{bucket}' answered {(int)status} {code}.")
{
    /// <summary>The object is not there. A missing bucket is a fault of the store, and does not count.</summary>
    public bool IsMissing => status == HttpStatusCode.NotFound && code != "NoSuchBucket";

    /// <summary>AWS has no such answer, but servers with disks and quotas of their own do.</summary>
    public bool IsFull => status == HttpStatusCode.InsufficientStorage || code.Contains("Quota", StringComparison.Ordinal);

    /// <summary>The server lacks this part of the protocol.</summary>
    public bool IsUnsupported =>
        status is HttpStatusCode.NotImplemented or HttpStatusCode.MethodNotAllowed or HttpStatusCode.BadRequest;
}
