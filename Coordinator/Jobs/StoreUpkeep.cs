using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>Keeps the store marked as this farm's, and clears it of what is expired, deleted or left by a crash.</summary>
internal sealed class StoreUpkeep(Farm farm, TimeProvider clock, ILogger log) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan CleanUpRetry = TimeSpan.FromSeconds(30);

    private List<string> _sweptInCache = [];
    private DateTimeOffset _nextSweep;

    /// <summary>Why the store cannot be written, or null.</summary>
    public string? Problem { get; private set; } = "the store has not been tried yet";

    /// <summary>Writes the farm's mark, which also shows whether the store can be written.</summary>
    public void Mark()
    {
        try
        {
            StoreMark.Write(farm.Store, farm.Id);
            Problem = null;
        }
        catch (IOException fault)
        {
            var problem = $"cannot write to the store: {DiskFaults.Cause(fault)}";
            if (problem != Problem)
            {
                log.Troubled(problem);
            }

            Problem = problem;
            if (DiskFaults.IsFull(fault))
            {
                _ = farm.Loop.Post(scheduler => scheduler.Cache.GiveUp());
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, clock);
        for (var round = 0; await timer.WaitForNextTickAsync(stoppingToken); round++)
        {
            // An object store charges for each write.
            if (Problem is not null || round % 5 == 4)
            {
                Mark();
            }

            try
            {
                await Expire();
                await CleanUp();
                await Sweep();
            }
            catch (IOException fault) when (Problem is null)
            {
                log.Troubled($"cannot clean the store, and will try again: {DiskFaults.Cause(fault)}");
            }
            catch (IOException)
            {
                // Its state has been logged.
            }
        }
    }

    private async Task Expire()
    {
        const string Expired = "SELECT id FROM jobs WHERE finished_at < $1 LIMIT 500";
        if (farm.Options.Retention is { } retention
            && farm.Read(sql => sql.Texts(Expired, clock.GetUtcNow() - retention)) is { Count: > 0 } ids)
        {
            await farm.Change(jobs => ids.ForEach(jobs.DeleteIfEnded));
        }
    }

    /// <summary>A folder that cannot be deleted ends the round, and goes to the back so that it holds up no other.</summary>
    private async Task CleanUp()
    {
        const string Due = "SELECT folder FROM cleanups WHERE not_before <= $1 ORDER BY not_before LIMIT 1000";
        var started = clock.GetUtcNow();
        var folders = farm.Read(sql => sql.Texts(Due, started));
        var deleted = folders.TakeWhile(TryDelete).ToList();
        if (folders.Count > 0)
        {
            await farm.Change(jobs =>
            {
                deleted.ForEach(folder => jobs.CleanedUp(folder, started));
                if (deleted.Count < folders.Count)
                {
                    jobs.CleanUpLater(folders[deleted.Count], CleanUpRetry);
                }
            });
        }
    }

    private bool TryDelete(string folder)
    {
        try
        {
            farm.Store.DeleteFolder(folder);

            // A killed coordinator's unfinished uploads are not among a bucket's objects, and are billed until aborted.
            farm.Store.SweepUnfinished(folder);
            return true;
        }
        catch (IOException fault)
        {
            if (Problem is null)
            {
                log.Troubled($"cannot delete '{folder}' from the store, and will try again: {DiskFaults.Cause(fault)}");
            }

            return false;
        }
    }

    /// <summary>Frees blobs that nothing holds: those of a worker that died unheard, or freed just before a crash.</summary>
    private async Task Sweep()
    {
        if (clock.GetUtcNow() >= _nextSweep)
        {
            _nextSweep = clock.GetUtcNow() + SweepInterval;
            var folders = farm.Store.List(BlobKeys.Work).Select(name => $"{BlobKeys.Work}/{name}").ToList();
            await farm.Loop.Post(scheduler => folders.ForEach(scheduler.Holds.Sweep));

            // Half a blob from a killed worker goes with its folder, and a cached folder may stay for ever.
            var cached = farm.Read(sql => sql.Texts("SELECT folder FROM cache"));
            cached.Except(_sweptInCache).ToList().ForEach(farm.Store.SweepUnfinished);
            _sweptInCache = cached;
        }
    }
}
