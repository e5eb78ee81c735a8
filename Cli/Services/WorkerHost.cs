using Microsoft.Extensions.Hosting;
using RenderFarm.Storage.Blobs;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Services;

/// <summary>Puts a worker together, and runs it until it is interrupted and has drained.</summary>
internal static class WorkerHost
{
    public static async Task RunAsync(
        WorkerOptions options, BrokerAddress broker, IFarmStore store, Terminal terminal, CancellationToken interrupt)
    {
        using var logging = ServiceHost.Logging(terminal);
        using var worker = new RenderWorker(store, options);
        var bus = FarmBuses.OfWorker(broker, worker);
        using var busService = new BusService(bus);
        using var working = new WorkerService(
            worker, store, bus, busService.Started, logging.CreateLogger("RenderFarm.Worker"));

        var builder = Host.CreateEmptyApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        ServiceHost.Configure(builder.Services, logging, [busService, working]);
        using var host = builder.Build();
        await ServiceHost.RunAsync(host, () => terminal.Out.WriteLine($"Worker {options.Id}"), interrupt);
    }
}
