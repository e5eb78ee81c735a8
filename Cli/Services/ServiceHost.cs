using System.Runtime.ExceptionServices;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RenderFarm.Cli.Services;

/// <summary>What the coordinator's and the worker's hosts have in common.</summary>
internal static class ServiceHost
{
    /// <summary>Logs to standard error, and has MassTransit do the same.</summary>
    public static ILoggerFactory Logging(Terminal terminal, LogSettings settings)
    {
        var logging = LoggerFactory.Create(builder => builder
            .AddProvider(new LineLogger(terminal, settings.IsJson))
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("RenderFarm", settings.Least)

            // The host's faults come back as exceptions, and are reported once, there.
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None));
        LogContext.ConfigureCurrentLogContext(logging);
        return logging;
    }

    /// <summary>Services start in the order given, and stop in reverse.</summary>
    public static void Configure(IServiceCollection services, ILoggerFactory logging, IEnumerable<BackgroundService> parts)
    {
        services.AddSingleton(logging).AddSingleton<IHostLifetime, CallerLifetime>();
        services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromHours(1));
        foreach (var part in parts)
        {
            services.AddSingleton<IHostedService>(part);
        }
    }

    /// <summary>Runs until interrupted, or until a service fails, whose fault is then thrown.</summary>
    public static async Task RunAsync(IHost host, Action started, CancellationToken interrupt)
    {
        var parts = host.Services.GetServices<IHostedService>().OfType<BackgroundService>().ToList();
        try
        {
            await host.StartAsync(CancellationToken.None);
        }
        catch
        {
            await host.StopAsync(CancellationToken.None);
            throw;
        }

        started();
        await host.WaitForShutdownAsync(interrupt);
        var faults = parts.Select(part => part.ExecuteTask?.Exception?.InnerException);
        if (faults.FirstOrDefault(fault => fault is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }

    /// <summary>The tool handles signals itself, the same way for every command.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

/// <summary>A loop that runs as a hosted service.</summary>
internal sealed class LoopService(Func<CancellationToken, Task> run) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => run(stoppingToken);
}
