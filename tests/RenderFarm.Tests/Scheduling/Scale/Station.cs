using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Scheduling.Scale;

/// <summary>Something that serves a few at a time, in the order in which they came: cores, threads or a broker.</summary>
internal sealed class Station(Timeline time, int places)
{
    private readonly Queue<Action> _waiting = [];
    private int _taken;

    /// <summary>Starts work once it has a place, which it keeps until it calls <see cref="Leave"/>.</summary>
    public void Enter(Action work)
    {
        if (_taken == places)
        {
            _waiting.Enqueue(work);
            return;
        }

        _taken++;
        work();
    }

    public void Leave()
    {
        if (_waiting.TryDequeue(out var next))
        {
            next();
        }
        else
        {
            _taken--;
        }
    }

    public void Use(double seconds, Action then) => Enter(() => time.After(seconds, () =>
    {
        Leave();
        then();
    }));
}
