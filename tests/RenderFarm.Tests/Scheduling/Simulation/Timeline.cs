namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>A fake clock that jumps from each planned event to the next.</summary>
internal sealed class Timeline : TimeProvider
{
    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly PriorityQueue<Action, (double Time, long Order)> _events = new();
    private long _planned;

    public double Seconds { get; private set; }

    public override DateTimeOffset GetUtcNow() => Start.AddSeconds(Seconds);

    public void After(double seconds, Action action) => _events.Enqueue(action, (Seconds + seconds, _planned++));

    public void RunFor(double seconds)
    {
        var isOver = false;
        After(seconds, () => isOver = true);
        RunUntil(() => isOver, seconds + 1);
    }

    /// <summary>Returns the seconds that it took.</summary>
    public double RunUntil(Func<bool> condition, double patience = 900)
    {
        var start = Seconds;
        while (!condition())
        {
            if (!_events.TryDequeue(out var next, out var due) || due.Time >= start + patience)
            {
                throw new InvalidOperationException("The farm is stuck.");
            }

            Seconds = due.Time;
            next();
        }

        return Seconds - start;
    }
}
