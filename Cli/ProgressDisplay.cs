namespace RenderFarm.Cli;

/// <summary>Shows a job's progress: a bar on a terminal, and otherwise a line every few seconds.</summary>
internal sealed class ProgressDisplay(Terminal terminal, TimeProvider clock) : IDisposable
{
    private const int BarWidth = 30;

    private readonly Lock _lock = new();
    private readonly long _started = clock.GetTimestamp();
    private TimeSpan _shownAt;
    private long _doneAtStart = -1;
    private int _lineLength;
    private bool _hasEnded;

    public void Show(long done, long total)
    {
        lock (_lock)
        {
            var elapsed = clock.GetElapsedTime(_started);
            _doneAtStart = _doneAtStart < 0 ? done : _doneAtStart;
            var isDue = elapsed - _shownAt >= TimeSpan.FromSeconds(terminal.IsInteractive ? 0.1 : 5);
            if (_hasEnded || !(isDue || done == total))
            {
                return;
            }

            (_shownAt, _hasEnded) = (elapsed, done == total);
            var share = (double)done / Math.Max(total, 1);
            var left = done > _doneAtStart ? elapsed.TotalSeconds * (total - done) / (done - _doneAtStart) : 0;
            var time = _hasEnded ? $" in {Duration(elapsed.TotalSeconds)}" : left > 0 ? $", {Duration(left)} left" : "";
            var text = $"{(int)(share * 100),3}%  {done}/{total} tasks{time}";
            if (terminal.IsInteractive)
            {
                Redraw($"[{new string('#', (int)(share * BarWidth)).PadRight(BarWidth, '.')}] {text}");
            }
            else
            {
                terminal.Error.WriteLine(text);
            }
        }
    }

    /// <summary>Prints a result without leaving a piece of the bar in front of it.</summary>
    public void WriteResult(string line)
    {
        lock (_lock)
        {
            if (_hasEnded)
            {
                EndLine();
            }
            else if (_lineLength > 0)
            {
                Redraw("");
                terminal.Error.Write('\r');
            }

            terminal.Out.WriteLine(Terminal.Printable(line));
        }
    }

    /// <summary>Leaves the bar as it stands, so that a message can follow.</summary>
    public void EndLine()
    {
        lock (_lock)
        {
            terminal.Error.Write(_lineLength > 0 ? Environment.NewLine : "");
            _lineLength = 0;
        }
    }

    public void Dispose() => EndLine();

    private static string Duration(double seconds) => seconds switch
    {
        < 60 => string.Create(CultureInfo.InvariantCulture, $"{seconds:0.0} s"),
        < 3600 => $"{(int)seconds / 60} min {(int)seconds % 60} s",
        _ => $"{(long)seconds / 3600} h {(long)seconds % 3600 / 60} min",
    };

    private void Redraw(string line)
    {
        terminal.Error.Write($"\r{line.PadRight(_lineLength)}");
        _lineLength = line.Length;
    }
}
