using MassTransit;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.Running;

/// <summary>Connects the scheduler to a bus, on any transport.</summary>
/// <param name="workers">Where messages for workers go, each with its worker's id as the routing key.</param>
internal sealed class CoordinatorEndpoint(Uri workers) : IWorkerLink
{
    private readonly TaskCompletionSource<IBus> _bus = new();

    public void Attach(IBus bus) => _bus.SetResult(bus);

    /// <summary>Sets up the queue of workers' reports. Each is acknowledged once its effect is committed.</summary>
    /// <param name="farmId">The mark that a worker must find in its store; null where both ends share a process.</param>
    public void Configure(IReceiveEndpointConfigurator endpoint, SchedulerLoop loop, string? farmId)
    {
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PublishFaults = false;
        endpoint.PrefetchCount = 256;

        // Work that is not reported is issued again, so there is nothing to keep.
        endpoint.DiscardFaultedMessages();
        endpoint.DiscardSkippedMessages();
        endpoint.Handler<BatchReport>(context => context.Message is { Results: { } results } report
            && Array.TrueForAll(results, result => result?.Task?.Stage?.All(char.IsAsciiHexDigit) == true)
                ? loop.Post(scheduler => scheduler.Reported(report))
                : Task.CompletedTask);
        endpoint.Handler<WorkerHeartbeat>(context => context.Message is { WorkerId.Length: > 0, Batches: not null } heartbeat
            ? Heard(heartbeat, loop, farmId)
            : Task.CompletedTask);
    }

    public Task Send(string workerId, RunBatch batch) => SendTo(workerId, batch);

    public Task Send(string workerId, DropBatches drop) => SendTo(workerId, drop);

    private Task Heard(WorkerHeartbeat heartbeat, SchedulerLoop loop, string? farmId)
    {
        var believesItIsReady = heartbeat.Condition == WorkerCondition.Ready;
        if (believesItIsReady && farmId is not null && heartbeat.FarmId != farmId)
        {
            heartbeat = heartbeat with { Condition = WorkerCondition.Unfit, Problem = "it sees another farm's store" };
        }

        if (believesItIsReady && new WorkerState(heartbeat).Problem is { } reason)
        {
            _ = SendTo(heartbeat.WorkerId, new WorkerRefused(reason));
        }

        return loop.Post(scheduler => scheduler.Heard(heartbeat));
    }

    private async Task SendTo<T>(string workerId, T message)
        where T : class
    {
        var endpoint = await (await _bus.Task).GetSendEndpoint(workers);
        await endpoint.Send(message, context =>
        {
            // Heartbeats show what a broker's restart has lost, so it need not write these to its disk.
            context.Durable = false;
            context.TrySetRoutingKey(workerId);
        });
    }
}
