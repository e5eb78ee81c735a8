using System.Diagnostics;
using System.Text;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>A process that runs beside a test, with all that it has printed. Disposing it kills it.</summary>
internal sealed class Service : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _log = new();

    public Service(ProcessStartInfo start)
    {
        _process = start.Start();
        _process.OutputDataReceived += Record;
        _process.ErrorDataReceived += Record;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Log
    {
        get
        {
            lock (_log)
            {
                return _log.ToString();
            }
        }
    }

    public Task UntilLogged(string text) => CommandLine.Until(
        () =>
        {
            Assert.False(HasExited && !Log.Contains(text), $"{_process.StartInfo.FileName} ended early:\n{Log}");
            return Log.Contains(text);
        },
        $"{_process.StartInfo.FileName} prints '{text}'");

    /// <inheritdoc cref="CommandLine.Signal"/>
    public void Signal(string signal) => _process.Signal(signal);

    public async Task<int> ExitCode()
    {
        await CommandLine.Until(() => HasExited, $"{_process.StartInfo.FileName} ends");
        await _process.WaitForExitAsync();
        return _process.ExitCode;
    }

    /// <summary>Ends the process at once, with no chance to clean up.</summary>
    public void Kill(bool withChildren = false)
    {
        _process.Kill(withChildren);
        _process.WaitForExit(TimeSpan.FromSeconds(30));
    }

    public void Dispose()
    {
        Kill(withChildren: !HasExited);
        _process.Dispose();
    }

    private void Record(object sender, DataReceivedEventArgs line)
    {
        lock (_log)
        {
            _log.AppendLine(line.Data);
        }
    }
}
