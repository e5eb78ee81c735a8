using MassTransit;
using Microsoft.AspNetCore.Builder;
using RenderFarm.Storage.Blobs;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Services;

internal sealed record WorkerSettings(WorkerOptions Worker, BrokerAddress Broker, HealthCheck Health, LogSettings Logs);

/// <summary>Puts a worker together, and runs it until it is interrupted and has drained.</summary>
internal static class WorkerHost
{
    public static async Task RunAsync(
        WorkerSettings settings, IFarmStore store, Terminal terminal, CancellationToken interrupt)
    {
        using var logging = ServiceHost.Logging(terminal, settings.Logs);
        var log = logging.CreateLogger("RenderFarm.Worker");
        using var exporters = new Exporters("renderfarm-worker", settings.Worker.Id, terminal);
        exporters.ExportTraces();
        using var worker = new RenderWorker(store, settings.Worker with { Log = log });
        var bus = FarmBuses.OfWorker(settings.Broker, worker);
        using var busService = new BusService(bus);
        using var working = new WorkerService(worker, store, bus, busService.Started, log);

        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        ServiceHost.Configure(builder.Services, logging, [busService, working]);
        settings.Health.AddTo(builder);
        await using var app = builder.Build();
        HealthCheck.Map(app, () => worker.IsReady && bus.CheckHealth().Status == BusHealthStatus.Healthy);
        await ServiceHost.RunAsync(
            app,
            () => terminal.Out.WriteLine($"Worker {worker.Id}{Environment.NewLine}Health at {app.Urls.Single()}/healthz"),
            interrupt);
    }
}
