using System.Diagnostics;

namespace RenderFarm.Benchmarks.Soak;

/// <summary>
/// Kills, freezes and cuts off a farm's processes, one fault after another. The first worker is never killed, and the
/// coordinator only early on, so that a leak in either has time to show.
/// </summary>
internal sealed class SoakFaults(RunningFarm farm, BrokerRelay relay, SoakTally tally)
{
    private const string WorkersKilled = "workers killed";
    private const string WorkersFrozen = "workers frozen";
    private const string CoordinatorsKilled = "coordinators killed";
    private const string CoordinatorsFrozen = "coordinators frozen";
    private const string BrokerCuts = "broker cuts";

    public static string[] Kinds { get; } =
        [WorkersKilled, WorkersFrozen, CoordinatorsKilled, CoordinatorsFrozen, BrokerCuts];

    /// <param name="spareCoordinator">Cancelled when the coordinator is to be killed no more.</param>
    public async Task RunAsync(Random random, CancellationToken spareCoordinator, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            // Dealt like cards, so that even a short soak has every kind.
            string[] round = [CoordinatorsKilled, .. Kinds, WorkersKilled];
            random.Shuffle(round.AsSpan(1));
            foreach (var kind in round.TakeWhile(_ => !stop.IsCancellationRequested))
            {
                // On both sides of the worker timeout, and of the broker's for heartbeats.
                var (gap, time) = (random.Next(2000, 10_000), TimeSpan.FromSeconds(16 * Math.Pow(random.NextDouble(), 2)));
                var victim = random.Next(2);
                if (kind != CoordinatorsKilled || !spareCoordinator.IsCancellationRequested)
                {
                    await Task.Delay(gap, CancellationToken.None);
                    await UntilBusyAsync(farm.Workers[kind == WorkersKilled ? 1 : victim]);
                    await StrikeAsync(kind, victim, time);
                    tally.Count(kind);
                }
            }
        }
    }

    private static async Task FreezeAsync(FarmProcess process, TimeSpan time)
    {
        process.Signal("STOP");
        await Task.Delay(time);
        process.Signal("CONT");
    }

    /// <summary>Waits a little for a worker to compute, so that most faults fall in the middle of a task.</summary>
    private static async Task UntilBusyAsync(FarmProcess worker)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed.TotalSeconds < 5;)
        {
            var before = worker.ProcessorSeconds;
            await Task.Delay(60);
            if (worker.ProcessorSeconds - before > 0.015)
            {
                return;
            }
        }
    }

    private async Task StrikeAsync(string kind, int victim, TimeSpan time)
    {
        farm.Note($"soak: {DateTime.UtcNow:u} {kind}");
        farm.CheckAlive();
        switch (kind)
        {
            case WorkersKilled:
                farm.ReplaceWorker(1);
                break;
            case CoordinatorsKilled:
                farm.ReplaceCoordinator();
                break;
            case BrokerCuts:
                await relay.CutAsync(time);
                break;
            default:
                await FreezeAsync(kind == WorkersFrozen ? farm.Workers[victim] : farm.Coordinator, time);
                break;
        }
    }
}
