namespace RenderFarm.Worker;

/// <summary>Makes tasks wait until their estimated memory is free. One that is over the whole budget runs alone.</summary>
internal sealed class MemoryBudget(long budget)
{
    private readonly object _gate = new();
    private long _taken;

    public void Take(long bytes, CancellationToken cancellation)
    {
        lock (_gate)
        {
            while (_taken > 0 && _taken + bytes > budget)
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(_gate, TimeSpan.FromMilliseconds(200));
            }

            _taken += bytes;
        }
    }

    public void Return(long bytes)
    {
        lock (_gate)
        {
            _taken -= bytes;
            Monitor.PulseAll(_gate);
        }
    }
}
