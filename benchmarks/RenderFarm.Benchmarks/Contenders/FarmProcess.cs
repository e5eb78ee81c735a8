using System.Diagnostics;

namespace RenderFarm.Benchmarks.Contenders;

/// <summary>A coordinator or a worker as a process. Disposing it kills it.</summary>
internal sealed class FarmProcess : IDisposable
{
    private readonly Lock _lock = new();
    private readonly Process _process;
    private bool _isDisposed;

    /// <param name="logged">Told each line of its log.</param>
    public FarmProcess(ProcessStartInfo start, Action<string> logged)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        _process = Process.Start(start) ?? throw new InvalidOperationException("renderfarm did not start.");
        _process.ErrorDataReceived += (_, line) => logged($"{start.Arguments.Split(' ')[0]}: {line.Data}");
        _process.BeginErrorReadLine();
        Name = _process.StandardOutput.ReadLine()?.Split(' ')[^1]
            ?? throw new InvalidOperationException($"renderfarm {start.Arguments} failed.");
    }

    /// <summary>The last word of its first line: a coordinator's address, or a worker's id.</summary>
    public string Name { get; }

    public bool HasExited => _process.HasExited;

    public long PeakBytes => Read(process => process.PeakWorkingSet64);

    public long ResidentBytes => Read(process => process.WorkingSet64);

    public int Handles => Read(process => process.HandleCount);

    public double ProcessorSeconds => Read(process => process.TotalProcessorTime.TotalSeconds);

    /// <param name="signal">As <c>kill</c> names it, such as STOP.</param>
    public void Signal(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {_process.Id}"]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        lock (_lock)
        {
            if (!_isDisposed)
            {
                _isDisposed = true;
                _process.Kill();
                _process.WaitForExit();
                _process.Dispose();
            }
        }
    }

    /// <exception cref="InvalidOperationException">The process has ended.</exception>
    private T Read<T>(Func<Process, T> figure)
    {
        lock (_lock)
        {
            _process.Refresh();
            return figure(_process);
        }
    }
}
