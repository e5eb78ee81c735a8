using MassTransit;

namespace RenderFarm.Coordinator.Running;

/// <summary>Connects the scheduler to a bus, on any transport.</summary>
/// <param name="addressOf">The address of a queue, by its name.</param>
internal sealed class CoordinatorEndpoint(IBus bus, Func<string, Uri> addressOf) : IWorkerLink
{
    /// <summary>Sets up the queue of workers' reports. Each is acknowledged once its effect is committed.</summary>
    public static void Configure(IReceiveEndpointConfigurator endpoint, SchedulerLoop loop)
    {
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PublishFaults = false;
        endpoint.PrefetchCount = 256;
        endpoint.Handler<BatchReport>(context => loop.Post(scheduler => scheduler.Reported(context.Message)));
        endpoint.Handler<WorkerHeartbeat>(context => loop.Post(scheduler => scheduler.Heard(context.Message)));
    }

    public async Task Send(string workerId, RunBatch batch) => await (await EndpointOf(workerId)).Send(batch);

    public async Task Send(string workerId, DropBatches drop) => await (await EndpointOf(workerId)).Send(drop);

    private Task<ISendEndpoint> EndpointOf(string workerId) => bus.GetSendEndpoint(addressOf(Queues.OfWorker(workerId)));
}
