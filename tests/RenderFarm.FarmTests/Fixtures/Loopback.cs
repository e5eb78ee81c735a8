using System.Net;
using System.Net.Sockets;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>Ports for the servers that tests start.</summary>
internal static class Loopback
{
    // Below the range that the system hands to clients, so that a port is still free when its server comes back.
    private static int _last = 10_000 + (Environment.ProcessId % 100 * 200);

    public static int FreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref _last);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // Taken.
            }
        }
    }
}
