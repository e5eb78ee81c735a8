using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Cli.Services;

/// <summary>
/// Connects one service's spans and metrics to the OpenTelemetry SDK. Nothing else names the SDK, so it is loaded only
/// where it is used.
/// </summary>
/// <param name="service">The service's name, unless OTEL_SERVICE_NAME gives another.</param>
internal sealed class Exporters(string service, string instance, Terminal terminal) : IDisposable
{
    private readonly List<IDisposable> _providers = [];

    /// <summary>Exports spans if the variables ask for it. Otherwise none is made.</summary>
    public void ExportTraces()
    {
        if (OtlpTarget.Read("TRACES", terminal.Variable) is { } target)
        {
            ExportTraces(target);
        }
    }

    /// <summary>Serves a meter at /metrics, and exports it too if the variables ask for it.</summary>
    public void ServeMetrics(WebApplication app, Meter meter)
    {
        var target = OtlpTarget.Read("METRICS", terminal.Variable);
        var builder = Sdk.CreateMeterProviderBuilder()
            .ConfigureServices(services => services.AddSingleton(Configuration(target)))
            .ConfigureResource(Describe)
            .AddMeter(meter.Name)
            .AddView(instrument => instrument.Meter == meter ? null : MetricStreamConfiguration.Drop)
            .AddPrometheusExporter(options =>
            {
                (options.ScopeInfoEnabled, options.TargetInfoEnabled) = (false, false);
                options.ScrapeResponseCacheDurationMilliseconds = 0;
            });
        var provider = (target is null ? builder : WithOtlp(builder, target)).Build();
        _providers.Add(provider);
        app.MapPrometheusScrapingEndpoint("/metrics", provider, null, null);
    }

    /// <summary>Sends what is left, waiting a few seconds at most.</summary>
    public void Dispose() => _providers.ForEach(provider => provider.Dispose());

    private static MeterProviderBuilder WithOtlp(MeterProviderBuilder builder, OtlpTarget target) =>
        builder.AddOtlpExporter(options => Aim(options, target));

    private static void Aim(OtlpExporterOptions options, OtlpTarget target)
    {
        if (target.OwnEndpoint is not null)
        {
            options.Endpoint = target.OwnEndpoint;
        }
    }

    /// <summary>OTEL_SDK_DISABLED has stopped export by now. /metrics contacts nobody, and stays.</summary>
    private static IConfiguration Configuration(OtlpTarget? target) => new ConfigurationBuilder()
        .AddEnvironmentVariables()
        .AddInMemoryCollection(target?.Settings)
        .AddInMemoryCollection([new("OTEL_SDK_DISABLED", "false")])
        .Build();

    private void ExportTraces(OtlpTarget target) => _providers.Add(Sdk.CreateTracerProviderBuilder()
        .ConfigureServices(services => services.AddSingleton(Configuration(target)))
        .ConfigureResource(Describe)
        .AddSource(JobTrace.SourceName)
        .AddOtlpExporter(options => Aim(options, target))
        .Build());

    private void Describe(ResourceBuilder resource) => resource
        .AddService(service, null, typeof(Exporters).Assembly.GetName().Version?.ToString(3), false, instance)
        .AddEnvironmentVariableDetector();
}
