using Amazon.Runtime;
using Amazon.S3;
using RenderFarm.Storage.Blobs.S3;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>s3rver on loopback with one bucket, started when a test first asks for it.</summary>
public sealed class S3Server : IDisposable
{
    public const string Bucket = "farm";

    /// <summary>The only access key that s3rver knows, and its secret too.</summary>
    private const string Key = "S3RVER";

    private readonly TempFolder _data = new();
    private readonly int _port = Loopback.FreePort();
    private Service? _server;

    // Even a mistake in a test must not send the SDK looking for a cloud machine's credentials.
    static S3Server() => Environment.SetEnvironmentVariable("AWS_EC2_METADATA_DISABLED", "true");

    public string Endpoint => $"http://127.0.0.1:{_port}";

    /// <summary>What a process needs to reach the server.</summary>
    public Dictionary<string, string> Variables => new()
    {
        ["AWS_ENDPOINT_URL"] = Endpoint,
        ["AWS_ENDPOINT_URL_S3"] = Endpoint,
        ["AWS_ACCESS_KEY_ID"] = Key,
        ["AWS_SECRET_ACCESS_KEY"] = Key,
        ["AWS_SESSION_TOKEN"] = "",
        ["AWS_EC2_METADATA_DISABLED"] = "true",
    };

    public async Task Start()
    {
        if (_server is null)
        {
            var start = Programs.StartInfo(
                Programs.Need("s3rver", "npm install --global s3rver"),
                ["--directory", _data.Path, "--address", "127.0.0.1", "--port", $"{_port}", "--configure-bucket", Bucket]);

            // It makes the tokens of paged listings with DES.
            start.Environment["NODE_OPTIONS"] = "--openssl-legacy-provider";
            _server = new Service(start);
        }

        await _server.UntilLogged("listening");
    }

    public void Dispose()
    {
        _server?.Dispose();
        _data.Dispose();
    }

    /// <summary>The requests that the server has answered, one a line.</summary>
    internal string Log => _server?.Log ?? "";

    internal static S3Bucket Connect(string endpoint, string bucket = Bucket, string key = Key, string secret = Key) =>
        new(bucket, new AmazonS3Config { ServiceURL = endpoint, MaxErrorRetry = 0 }, new BasicAWSCredentials(key, secret));
}
