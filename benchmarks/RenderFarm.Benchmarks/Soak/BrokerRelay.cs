using System.Net;
using System.Net.Sockets;

namespace RenderFarm.Benchmarks.Soak;

/// <summary>Stands between a farm and its broker, on loopback, so that their connections can be cut.</summary>
internal sealed class BrokerRelay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Uri _broker;
    private volatile CancellationTokenSource _connections = new();

    public BrokerRelay(string broker)
    {
        _broker = new Uri(broker);
        _listener.Start();
        Url = new UriBuilder(broker) { Host = "127.0.0.1", Port = ((IPEndPoint)_listener.LocalEndpoint).Port }.ToString();
        _ = AcceptAsync();
    }

    public string Url { get; }

    /// <summary>Drops every connection with whatever is on its way, and for a time drops new ones too.</summary>
    public async Task CutAsync(TimeSpan time)
    {
        await _connections.CancelAsync();
        await Task.Delay(time);
        _connections = new CancellationTokenSource();
    }

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
        _connections.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            // Disposing ends this with a fault that nobody waits for.
            _ = RelayAsync(await _listener.AcceptTcpClientAsync(), _connections.Token);
        }
    }

    private async Task RelayAsync(TcpClient near, CancellationToken cut)
    {
        using (near)
        {
            using var far = new TcpClient();
            await far.ConnectAsync(_broker.Host, _broker.IsDefaultPort ? 5672 : _broker.Port, cut);
            near.NoDelay = far.NoDelay = true;
            await Task.WhenAny(
                near.GetStream().CopyToAsync(far.GetStream(), cut), far.GetStream().CopyToAsync(near.GetStream(), cut));
        }
    }
}
