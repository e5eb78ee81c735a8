using MassTransit;
using RabbitMQ.Client;

namespace RenderFarm.Cli.Services;

/// <summary>A broker's URL. It holds a password, so it is never shown, even when it is malformed.</summary>
internal sealed class BrokerAddress
{
    /// <summary>With the default of 60 s, a frozen peer would hold its connection for three minutes.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    private readonly Uri _url;

    public BrokerAddress(string url)
    {
        var text = url.Trim();
        text = text.StartsWith("rabbitmq", StringComparison.OrdinalIgnoreCase) ? $"amqp{text["rabbitmq".Length..]}" : text;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var parsed)
            || parsed is not { Scheme: "amqp" or "amqps", Host.Length: > 0, Segments.Length: <= 2, Fragment: "" }
            || parsed.UserInfo.Count(letter => letter == ':') > 1
            || parsed.PathAndQuery.Contains('@'))
        {
            throw new UsageException(
                "--broker must have the form amqp://USER:PASSWORD@HOST:PORT/VHOST, with special characters percent-encoded");
        }

        _url = parsed;
    }

    /// <summary>
    /// Connections that do not recover by themselves; their owner connects again and declares what it needs.
    /// </summary>
    public ConnectionFactory Connections() => new()
    {
        Uri = _url,
        VirtualHost = _url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(_url.AbsolutePath[1..]) : "/",
        RequestedHeartbeat = Heartbeat,
        AutomaticRecoveryEnabled = false,

        // A message that the client refuses would close the connection and come back for ever. No broker allows more.
        MaxInboundMessageBodySize = 512 << 20,
    };

    /// <summary>A bus that is made without AddMassTransit has no usage telemetry to switch off.</summary>
    public IBusControl CreateBus(
        string name, Action<IRabbitMqBusFactoryConfigurator> configure) => Bus.Factory.CreateUsingRabbitMq(bus =>
    {
        var settings = Connections();
        var port = _url.IsDefaultPort ? (settings.Ssl.Enabled ? 5671 : 5672) : _url.Port;
        bus.Host(settings.HostName, (ushort)port, settings.VirtualHost, name, host =>
        {
            host.Username(settings.UserName);
            host.Password(settings.Password);
            host.Heartbeat(Heartbeat);
            host.PublisherConfirmation = true;
            if (settings.Ssl.Enabled)
            {
                host.UseSsl(ssl =>
                {
                    // MassTransit would otherwise accept a certificate that no authority has signed.
                    ssl.ServerName = settings.HostName;
                    ssl.EnforcePolicyErrors(System.Net.Security.SslPolicyErrors.RemoteCertificateChainErrors);
                });
            }
        });
        configure(bus);
    });
}
