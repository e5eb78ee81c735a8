using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Jobs;

/// <summary>Keeps the store marked as this farm's, and clears it of what is expired, deleted or left by a crash.</summary>
internal sealed class StoreUpkeep(Farm farm, TimeProvider clock, ILogger log) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(5);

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

    private async Task CleanUp()
    {
        var folders = farm.Read(
            sql => sql.Texts("SELECT folder FROM cleanups WHERE not_before <= $1 LIMIT 1000", clock.GetUtcNow()));
        if (folders.Count > 0)
        {
            folders.ForEach(farm.Store.DeleteFolder);
            await farm.Change(jobs => folders.ForEach(jobs.CleanedUp));
        }
    }

    /// <summary>Frees blobs that no job holds: those of a worker that died unheard, or freed just before a crash.</summary>
    private async Task Sweep()
    {
        if (clock.GetUtcNow() >= _nextSweep)
        {
            _nextSweep = clock.GetUtcNow() + SweepInterval;
            var folders = farm.Store.List(BlobKeys.Work).Select(name => $"{BlobKeys.Work}/{name}").ToList();
            await farm.Loop.Post(scheduler => folders.ForEach(scheduler.Holds.Sweep));
        }
    }
}
