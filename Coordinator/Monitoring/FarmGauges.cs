using System.Diagnostics.Metrics;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Monitoring;

/// <summary>
/// The metrics that say how things stand. They are read when they are collected, so they are right after a restart and
/// cost nothing in between. Each known label has a value, since an autoscaler cannot tell an absent one from a fault.
/// </summary>
internal sealed class FarmGauges(Farm farm, TimeProvider clock)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly string[] WorkerStates =
        ["ready", "draining", "drained", "stopped", "unfit", "set-aside", "lost"];

    private readonly StoreSizes _sizes = new(farm.Store, [BlobKeys.Work, "outputs", "jobs", "inputs"], clock);

    public void AddTo(Meter meter)
    {
        meter.CreateObservableGauge("renderfarm.jobs", Jobs, "{job}", "Jobs that the farm keeps, by state.");
        meter.CreateObservableGauge(
            "renderfarm.tasks.remaining", TasksRemaining, "{task}", "Tasks that unfinished jobs have yet to do.");
        meter.CreateObservableGauge(
            "renderfarm.queue.wait", QueueWait, "s", "The age of the oldest job that could start and never has.");
        meter.CreateObservableGauge(
            "renderfarm.tasks.held", TasksHeld, "{task}", "Tasks that are with workers, running or next in line.");
        meter.CreateObservableGauge(
            "renderfarm.workers", () => OfWorkers(_ => 1), "{worker}", "Workers, by state.");
        meter.CreateObservableGauge(
            "renderfarm.worker.threads", () => OfWorkers(worker => worker.Threads), "{thread}",
            "Workers' threads, by the worker's state.");
        meter.CreateObservableGauge(
            "renderfarm.store", StoreBytes, "By", "Bytes in each folder of the store, when it was last measured.");
        var cache = farm.Loop.Scheduler.Cache;
        meter.CreateObservableGauge(
            "renderfarm.cache", () => cache.Bytes, "By", "Bytes of finished passes that are kept for later jobs.");
        meter.CreateObservableGauge("renderfarm.cache.limit", () => cache.Capacity, "By", "The cache's bound.");
    }

    private static IEnumerable<Measurement<long>> ByState(
        IEnumerable<string> known, IEnumerable<(string State, long Amount)> found) => found
        .Concat(known.Select(state => (State: state, Amount: 0L)))
        .GroupBy(entry => entry.State, entry => entry.Amount)
        .Select(group => new Measurement<long>(group.Sum(), FarmCounters.Tag("state", group.Key)));

    private IEnumerable<Measurement<long>> Jobs() => ByState(
        JobTable.States.Select(state => JobTrace.Label(state)),
        Totals("SELECT lower(state), count(*) FROM jobs GROUP BY state"));

    private IEnumerable<Measurement<long>> TasksRemaining() => ByState(
        ["active", "blocked", "paused"],
        Totals(
            """
            SELECT CASE WHEN state = 'Paused' THEN 'paused'
                    WHEN EXISTS (SELECT 1 FROM waits WHERE job = id) THEN 'blocked' ELSE 'active' END,
                CAST(total(max(0, tasks_total - tasks_done)) AS INTEGER)
            FROM jobs WHERE state IN ('Queued', 'Running', 'Paused') GROUP BY 1
            """));

    private double QueueWait()
    {
        var oldest = farm.Read(sql => sql.Rows(
            """
            SELECT submitted_at FROM jobs
            WHERE state = 'Queued' AND started_at IS NULL AND NOT EXISTS (SELECT 1 FROM waits WHERE job = id)
            ORDER BY number LIMIT 1
            """,
            row => row.TimeOrNull(0)).SingleOrDefault());
        return Math.Max(0, (clock.GetUtcNow() - oldest)?.TotalSeconds ?? 0);
    }

    private long TasksHeld() => Workers().Sum(worker => (long)worker.TasksHeld);

    private IEnumerable<Measurement<long>> OfWorkers(Func<WorkerStatus, long> amount) =>
        ByState(WorkerStates, Workers().Select(worker => (worker.State, amount(worker))));

    private IEnumerable<Measurement<long>> StoreBytes() =>
        _sizes.Latest().Select(size => new Measurement<long>(size.Value, FarmCounters.Tag("folder", size.Key)));

    private List<(string, long)> Totals(string query) =>
        farm.Read(sql => sql.Rows(query, row => (row.GetString(0), row.GetInt64(1))).ToList());

    /// <summary>Where the scheduler does not answer this throws, and the collector leaves the metric out.</summary>
    private List<WorkerStatus> Workers() => farm.WorkersAsync().WaitAsync(Patience).GetAwaiter().GetResult();
}
