using MassTransit;
using Microsoft.Extensions.Hosting;

namespace RenderFarm.Cli.Services;

/// <summary>Starts a bus without holding up the host, and waits for as long as the broker takes to appear.</summary>
internal sealed class BusService(IBusControl bus) : BackgroundService
{
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Started => _started.Task;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (Started.IsCompleted)
        {
            // With the broker away, a clean stop would wait for it.
            await Task.WhenAny(
                bus.StopAsync(CancellationToken.None), Task.Delay(TimeSpan.FromSeconds(5), cancellationToken));
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await bus.StartAsync(stoppingToken).WaitAsync(stoppingToken);
            _started.SetResult();
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            throw new IOException($"cannot use the broker: {fault.GetBaseException().Message}", fault);
        }
    }
}
