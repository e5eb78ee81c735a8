using System.Runtime.InteropServices;

namespace RenderFarm.Cli;

/// <summary>Turns the first Ctrl-C or SIGTERM into a request to stop cleanly. A second ends the process.</summary>
internal sealed class Interrupt : IDisposable
{
    private const PosixSignal FileSizeLimit = (PosixSignal)25;

    private readonly CancellationTokenSource _source = new();
    private readonly List<PosixSignalRegistration> _registrations;
    private long _firstAt;

    public Interrupt()
    {
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop),
        ];
        if (!OperatingSystem.IsWindows())
        {
            // A quota on file size should fail the write, as a full disk does, and not kill the process.
            _registrations.Add(PosixSignalRegistration.Create(FileSizeLimit, signal => signal.Cancel = true));
        }
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        _registrations.ForEach(registration => registration.Dispose());
        _source.Dispose();
    }

    private void Stop(PosixSignalContext signal)
    {
        // A launcher such as 'dotnet run' passes on the signal that the terminal has just sent to both.
        var firstAt = Interlocked.CompareExchange(ref _firstAt, Environment.TickCount64, 0);
        signal.Cancel = firstAt == 0 || Environment.TickCount64 - firstAt < 500;
        _source.Cancel();
    }
}
