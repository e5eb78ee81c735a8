using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;
using RenderFarm.Coordinator.Http;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Coordinator.Queue;
using RenderFarm.Storage.Blobs;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Services;

/// <param name="Broker">Null for a coordinator that runs its own worker.</param>
internal sealed record CoordinatorSettings(
    FarmOptions Farm, BrokerAddress? Broker, IReadOnlyList<string> Urls, AccessRules Access, WorkerOptions OwnWorker,
    LogSettings Logs);

/// <summary>Puts a coordinator together, and runs it until it is interrupted.</summary>
internal static class CoordinatorHost
{
    public static async Task RunAsync(
        CoordinatorSettings settings, IFarmStore store, Terminal terminal, CancellationToken interrupt)
    {
        // The pool would otherwise add the threads that blocking store calls need only slowly.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + 2 * settings.Farm.Scheduling.StoreWorkAtOnce, 1);
        using var logging = ServiceHost.Logging(terminal, settings.Logs);
        var log = logging.CreateLogger("RenderFarm.Coordinator");
        using var farm = new Farm(settings.Farm, store, TimeProvider.System, log);
        using var exporters = new Exporters("renderfarm-coordinator", farm.Id, terminal);
        exporters.ExportTraces();
        using var worker = new RenderWorker(store, settings.OwnWorker with { Log = log });
        var (bus, workers) = settings.Broker is { } broker
            ? FarmBuses.OfCoordinator(broker, farm.Loop, farm.Id)
            : FarmBuses.InMemory(farm.Loop, worker);

        using var scheduling = new LoopService(stopping => farm.Loop.RunAsync(workers, stopping));
        using var busService = new BusService(bus);
        using var upkeep = new StoreUpkeep(farm, TimeProvider.System, log);
        using BackgroundService jobsOrWorker = settings.Broker is null
            ? new WorkerService(worker, store, bus, busService.Started, log)
            : new QueueService(farm, bus, busService.Started, settings.Broker.Connections(), log);
        upkeep.Mark();

        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        ServiceHost.Configure(builder.Services, logging, [scheduling, busService, upkeep, jobsOrWorker]);
        FarmApi.AddServices(builder, settings.Urls);
        await using var app = builder.Build();
        FarmApi.Map(app, farm, settings.Access, () => upkeep.Problem ?? (jobsOrWorker as QueueService)?.Problem);
        new FarmGauges(farm, TimeProvider.System).AddTo(farm.Counters.Meter);
        exporters.ServeMetrics(app, farm.Counters.Meter);
        farm.Counters.StartAtZero();
        await ServiceHost.RunAsync(
            app, () => terminal.Out.WriteLine($"Listening on {string.Join(' ', app.Urls)}"), interrupt);
    }
}
