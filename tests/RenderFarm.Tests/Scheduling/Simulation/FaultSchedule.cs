namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>Plans random faults for a farm. Every one of them is over by <see cref="Seconds"/>.</summary>
internal sealed class FaultSchedule(SimulatedFarm farm)
{
    private const double LatestStart = 20;
    private const double LongestFault = 25;

    /// <summary>A task that is present at four deaths is rightly given up, so chance is allowed three.</summary>
    private const int MostSilences = 3;

    private int _silences;

    public double Seconds { get; private set; }

    /// <summary>Whether a blob may have been written that the scheduler never hears of.</summary>
    public bool MayHideBlobs { get; private set; }

    private Random Random => farm.Random;

    public void Plan(int count)
    {
        Action<double>[] faults =
        [
            KillWorker, FreezeWorker, DrainWorker, SlowWorker, LoseMessages, DelayMessages, RepeatMessages, StopBroker,
            LoseBlobs, LoseEverything, FillStore, DeleteSlowly, farm.RestartCoordinator, Pause,
        ];
        for (var planned = 0; planned < count; planned++)
        {
            // Squares favour early and short faults, which find a job still running.
            var start = LatestStart * Math.Pow(Random.NextDouble(), 2);
            var (fault, length) = (AnyOf(faults), LongestFault * Math.Pow(Random.NextDouble(), 2));
            farm.Time.After(start, () => fault(length));
            Seconds = Math.Max(Seconds, start + length);
        }
    }

    private T AnyOf<T>(IReadOnlyCollection<T> items) => items.ElementAt(Random.Next(items.Count));

    private void For(double seconds, Action<bool> set)
    {
        set(true);
        farm.Time.After(seconds, () => set(false));
    }

    private void KillWorker(double seconds)
    {
        if (++_silences <= MostSilences)
        {
            MayHideBlobs = true;
            farm.Replace(AnyOf(farm.Workers.Values));
        }
    }

    private void FreezeWorker(double seconds)
    {
        if (++_silences <= MostSilences)
        {
            AnyOf(farm.Workers.Values).FrozenUntil = farm.Time.Seconds + seconds;
        }
    }

    private void DrainWorker(double seconds)
    {
        AnyOf(farm.Workers.Values).Drain();
        farm.Time.After(seconds, () => farm.AddWorker());
    }

    private void SlowWorker(double seconds)
    {
        var worker = AnyOf(farm.Workers.Values);
        For(seconds, on => worker.TaskSeconds = on ? 10 : 0.3);
    }

    private void LoseMessages(double seconds)
    {
        MayHideBlobs = true;
        For(seconds, on => farm.Broker.Loses = on ? 0.3 : 0);
    }

    private void DelayMessages(double seconds) => For(seconds, on => farm.Broker.Delays = on ? 0.3 : 0);

    private void RepeatMessages(double seconds) => For(seconds, on => farm.Broker.Repeats = on ? 0.7 : 0);

    private void StopBroker(double seconds) => farm.Broker.DownUntil = farm.Time.Seconds + seconds;

    private void LoseBlobs(double seconds) => LoseInEachFolder(_ => Random.Next(3) == 0);

    private void LoseEverything(double seconds) => LoseInEachFolder(_ => true);

    private void LoseInEachFolder(Func<long, bool> chosen)
    {
        farm.Losses++;
        farm.Store.Folders.ToList().ForEach(folder => farm.Store.Lose(folder, chosen));
    }

    private void FillStore(double seconds) => For(seconds, on => farm.Store.IsFull = on);

    private void DeleteSlowly(double seconds) => For(seconds, on => farm.DeletionSeconds = on ? 3 : 0);

    private void Pause(double seconds)
    {
        var job = AnyOf(farm.Jobs.Values);
        For(seconds, on => farm.SetPaused(job, on));
    }
}
