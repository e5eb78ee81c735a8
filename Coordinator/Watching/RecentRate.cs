namespace RenderFarm.Coordinator.Watching;

/// <summary>How fast a count has risen lately. Older news weighs less, and after a long silence the rate is 0.</summary>
internal sealed class RecentRate(DateTimeOffset start)
{
    private const double MemorySeconds = 5;

    /// <summary>A silence this many times the usual gap means that the work has stopped, not that it is slow.</summary>
    private const double GapsToStop = 4;

    private DateTimeOffset _last = start;
    private double _amount;
    private double _seconds;
    private double _gaps;

    public void Add(double amount, DateTimeOffset now)
    {
        if (amount > 0)
        {
            // The silence before a fresh start says nothing of the pace since.
            var gap = Math.Max(0, (now - _last).TotalSeconds);
            var isFreshStart = HasStopped(gap);
            var weight = isFreshStart ? 0 : Math.Max(0.5, Math.Exp(-gap / MemorySeconds));
            _amount = weight * _amount + amount;
            _seconds = weight * _seconds + Math.Min(gap, isFreshStart ? 1 : double.MaxValue);
            _gaps = weight * _gaps + 1;
            _last = now;
        }
    }

    public double PerSecond(DateTimeOffset now)
    {
        var silence = Math.Max(0, (now - _last).TotalSeconds);
        return _gaps == 0 || HasStopped(silence)
            ? 0
            : _amount / Math.Max(0.25, _seconds + Math.Max(0, silence - _seconds / _gaps));
    }

    private bool HasStopped(double silence) => _gaps > 0 && silence > Math.Max(MemorySeconds, GapsToStop * _seconds / _gaps);
}
