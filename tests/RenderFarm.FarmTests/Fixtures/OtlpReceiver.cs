using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace RenderFarm.FarmTests.Fixtures;

/// <param name="Tags">Its text attributes, and those of its process.</param>
internal sealed record ReceivedSpan(string Name, string TraceId, string Id, string ParentId, Dictionary<string, string> Tags);

/// <summary>An OTLP collector on loopback, for gRPC and HTTP, that reads just enough protobuf to list spans.</summary>
internal sealed class OtlpReceiver : IAsyncDisposable
{
    private readonly int _grpcPort = Loopback.FreePort();
    private readonly int _httpPort = Loopback.FreePort();
    private readonly WebApplication _app;

    private OtlpReceiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server =>
        {
            server.Listen(IPAddress.Loopback, _grpcPort, listening => listening.Protocols = HttpProtocols.Http2);
            server.Listen(IPAddress.Loopback, _httpPort);
        });
        _app = builder.Build();
        _app.Run(Receive);
    }

    public string GrpcUrl => $"http://127.0.0.1:{_grpcPort}";

    public string HttpUrl => $"http://127.0.0.1:{_httpPort}";

    public ConcurrentQueue<ReceivedSpan> Spans { get; } = new();

    /// <summary>Each request's path, its header "tenant", and its body as Latin-1.</summary>
    public ConcurrentQueue<(string Path, string? Tenant, string Body)> Requests { get; } = new();

    public static async Task<OtlpReceiver> Start()
    {
        var receiver = new OtlpReceiver();
        await receiver._app.StartAsync();
        return receiver;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    /// <summary>A message's fields of one number that have a length: bytes, text and messages.</summary>
    private static IEnumerable<byte[]> Fields(byte[] message, int number)
    {
        using var reader = new BinaryReader(new MemoryStream(message));
        while (reader.BaseStream.Position < message.Length)
        {
            var key = reader.Read7BitEncodedInt();
            var content = (key & 7) switch
            {
                0 => BitConverter.GetBytes(reader.Read7BitEncodedInt64()),
                1 => reader.ReadBytes(8),
                2 => reader.ReadBytes(reader.Read7BitEncodedInt()),
                _ => reader.ReadBytes(4),
            };
            if (key == ((number << 3) | 2))
            {
                yield return content;
            }
        }
    }

    private static byte[] Field(byte[] message, int number) => Fields(message, number).FirstOrDefault([]);

    private static string Text(byte[] message, int number) => Encoding.UTF8.GetString(Field(message, number));

    private static string Hex(byte[] message, int number) => Convert.ToHexStringLower(Field(message, number));

    /// <summary>The numbers are those of opentelemetry-proto's ExportTraceServiceRequest.</summary>
    private static IEnumerable<ReceivedSpan> SpansOf(byte[] request) =>
        from process in Fields(request, 1)
        from scope in Fields(process, 2)
        from span in Fields(scope, 2)
        let tags = Fields(Field(process, 1), 1).Concat(Fields(span, 9))
        select new ReceivedSpan(
            Text(span, 5), Hex(span, 1), Hex(span, 2), Hex(span, 4),
            tags.ToDictionary(tag => Text(tag, 1), tag => Text(Field(tag, 2), 1)));

    private async Task Receive(HttpContext context)
    {
        using var content = new MemoryStream();
        await context.Request.Body.CopyToAsync(content);
        var (path, body) = (context.Request.Path.ToString(), content.ToArray());
        if (context.Connection.LocalPort == _grpcPort)
        {
            body = body[5..(5 + BinaryPrimitives.ReadInt32BigEndian(body.AsSpan(1)))];
            context.Response.ContentType = "application/grpc";
            context.Response.AppendTrailer("grpc-status", "0");
            await context.Response.Body.WriteAsync(new byte[5]);
        }

        Requests.Enqueue((path, context.Request.Headers["tenant"], Encoding.Latin1.GetString(body)));
        foreach (var span in path.Contains("trace", StringComparison.Ordinal) ? SpansOf(body) : [])
        {
            Spans.Enqueue(span);
        }
    }
}
