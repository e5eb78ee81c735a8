using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace RenderFarm.Cli.Services;

/// <summary>A worker's <c>/healthz</c>, which is all that it serves.</summary>
internal sealed class HealthCheck
{
    public const string DefaultUrl = "http://127.0.0.1:5171";

    private readonly IPEndPoint _address;
    private readonly bool _takesAnyPort;

    /// <param name="url">Null for the default, whose port gives way to any other if it is taken.</param>
    public HealthCheck(string? url)
    {
        Uri.TryCreate(url ?? DefaultUrl, UriKind.Absolute, out var parsed);
        _takesAnyPort = url is null;
        _address = parsed is { Scheme: "http", PathAndQuery: "/" or "/healthz" }
            && IPAddress.TryParse(parsed.Host == "localhost" ? "127.0.0.1" : parsed.Host, out var address)
            ? new IPEndPoint(address, parsed.Port)
            : throw new UsageException($"--health must have the form http://ADDRESS:PORT, such as {DefaultUrl}");
    }

    public void AddTo(WebApplicationBuilder builder) => builder.WebHost
        .UseKestrelCore()
        .UseSockets(sockets => sockets.CreateBoundListenSocket = Bind)
        .ConfigureKestrel(server =>
        {
            server.AddServerHeader = false;
            server.Listen(_address);
        });

    /// <summary>It needs no token, so the cause is left to the log.</summary>
    public static void Map(IApplicationBuilder app, Func<bool> isWell) => app.Run(context =>
    {
        var (status, text) = context.Request.Path != "/healthz" ? (StatusCodes.Status404NotFound, "not found")
            : isWell() ? (StatusCodes.Status200OK, "ok")
            : (StatusCodes.Status503ServiceUnavailable, "not ready");
        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain");
        return context.Response.WriteAsync(text);
    });

    private Socket Bind(EndPoint address)
    {
        Socket? socket = null;
        try
        {
            // Two workers that start together can both bind a port. Only listening tells them apart.
            socket = SocketTransportOptions.CreateDefaultBoundListenSocket(address);
            socket.Listen();
            return socket;
        }
        catch (SocketException) when (_takesAnyPort)
        {
            socket?.Dispose();
            return SocketTransportOptions.CreateDefaultBoundListenSocket(new IPEndPoint(_address.Address, 0));
        }
    }
}
