namespace RenderFarm.Benchmarks.Soak;

/// <summary>Mixed jobs on a farm that keeps failing. It looks for what is lost, wrong, leaked or left over.</summary>
internal static class SoakRow
{
    /// <summary>The share of the soak in which the coordinator is killed.</summary>
    private const double KillingShare = 0.4;

    public static Row Row { get; } =
        new("soak", "Mixed jobs under random faults, two workers", bench => RunAsync(bench).GetAwaiter().GetResult())
        {
            IsInAll = false,
        };

    private static async Task<Finding[]> RunAsync(Bench bench)
    {
        var broker = bench.Broker ?? throw new InvalidOperationException("this row needs --broker.");
        var (random, tally) = (new Random(bench.SoakSeed), new SoakTally());
        await using var queue = await QueueSender.ConnectAsync(broker);
        using var relay = new BrokerRelay(broker);
        using var farm = new RunningFarm(bench, $"{Leftovers.CacheMebibytes}M", "--worker-timeout 4s", relay.Url)
        {
            // A quarter of this is for recent blobs. That too must be full before memory is compared.
            WorkerOptions = "--memory 64M",
        };
        using var users = new SoakUsers(farm, queue, tally);
        farm.AddWorker();
        farm.AddWorker();

        using var stop = new CancellationTokenSource(bench.SoakLength);
        using var spare = new CancellationTokenSource(KillingShare * bench.SoakLength);
        var memory = Task.WhenAll(
            MemoryWatch.RunAsync("coordinator", () => farm.Coordinator, farm.Note, stop.Token),
            MemoryWatch.RunAsync("worker", () => farm.Workers[0], farm.Note, stop.Token));
        await Task.WhenAll(
            users.RunAsync(new Random(random.Next()), stop.Token),
            new SoakFaults(farm, relay, tally).RunAsync(new Random(random.Next()), spare.Token, stop.Token));
        farm.CheckAlive();
        await users.DeleteTheRestAsync();

        Finding[] findings =
        [
            new($"no job lost in {bench.SoakLength.TotalMinutes:0.#} minutes of every fault, seed {bench.SoakSeed}",
                tally.List("lost", "completed", "deleted early", "by HTTP", "by queue", "paused", "cancelled and retried"),
                tally.List(SoakFaults.Kinds), null, tally["lost"] == 0 && SoakFaults.Kinds.All(kind => tally[kind] > 0)),
            new("every file is a local render's", tally.List("wrong", "files", "jobs that reused work"), "", null,
                tally["wrong"] == 0 && tally["files"] > 0),
            .. await memory,
            await Leftovers.FindAsync(farm),
        ];
        if (findings.Any(finding => finding.IsMet == false))
        {
            var log = Path.Combine(Path.GetTempPath(), $"renderfarm-soak-{Environment.ProcessId}.log");
            await File.WriteAllLinesAsync(log, farm.Log);
            await Console.Error.WriteLineAsync($"The farm's log is in {log}");
        }

        return findings;
    }
}
