using MassTransit;
using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Worker;

/// <summary>Connects a worker to a bus, on any transport.</summary>
internal sealed class WorkerEndpoint(ISendEndpoint reports) : ICoordinatorLink
{
    /// <summary>Sets up the worker's own queue.</summary>
    public static void Configure(IReceiveEndpointConfigurator endpoint, RenderWorker worker)
    {
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PublishFaults = false;
        endpoint.Handler<RunBatch>(context =>
        {
            worker.Accept(context.Message);
            return Task.CompletedTask;
        });
        endpoint.Handler<DropBatches>(context =>
        {
            worker.Drop(context.Message.BatchIds);
            return Task.CompletedTask;
        });
    }

    public static async Task<WorkerEndpoint> Connect(IBus bus) =>
        new(await bus.GetSendEndpoint(new Uri($"queue:{Queues.Reports}")));

    public Task Send(BatchReport report) => reports.Send(report);

    public Task Send(WorkerHeartbeat heartbeat) => reports.Send(heartbeat);
}
