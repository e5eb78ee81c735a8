namespace RenderFarm.Worker;

/// <summary>
/// Makes tasks wait until their estimated memory is free. One that is over the whole budget runs alone. They go in the
/// order in which they came, or a stream of small ones would keep a large one waiting for ever.
/// </summary>
internal sealed class MemoryBudget(long budget)
{
    private readonly object _gate = new();
    private readonly LinkedList<long> _waiting = [];
    private long _taken;

    public void Take(long bytes, CancellationToken cancellation)
    {
        lock (_gate)
        {
            var turn = _waiting.AddLast(bytes);
            try
            {
                while (_waiting.First != turn || (_taken > 0 && _taken + bytes > budget))
                {
                    cancellation.ThrowIfCancellationRequested();
                    Monitor.Wait(_gate, TimeSpan.FromMilliseconds(200));
                }

                _taken += bytes;
            }
            finally
            {
                _waiting.Remove(turn);
                Monitor.PulseAll(_gate);
            }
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
