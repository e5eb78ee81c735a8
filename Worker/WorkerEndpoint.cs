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
        endpoint.PrefetchCount = 256;
        endpoint.DiscardFaultedMessages();
        endpoint.DiscardSkippedMessages();
        endpoint.Handler<RunBatch>(context =>
        {
            // A stray message must not reach the worker's threads, where a fault would end the process.
            if (context.Message is { JobKey: not null, Tasks: { } tasks }
                && Array.TrueForAll(tasks, task => task is not null))
            {
                worker.Accept(context.Message);
            }

            return Task.CompletedTask;
        });
        endpoint.Handler<WorkerRefused>(context => Task.FromResult(worker.Refusal = context.Message.Reason));
        endpoint.Handler<DropBatches>(context =>
        {
            worker.Drop(context.Message.BatchIds);
            return Task.CompletedTask;
        });
    }

    public static async Task<WorkerEndpoint> Connect(IBus bus) =>
        new(await bus.GetSendEndpoint(new Uri($"queue:{Queues.Reports}")));

    /// <summary>A batch whose report is lost is issued again, so the broker need not write it to its disk.</summary>
    public Task Send(BatchReport report) => reports.Send(report, context => context.Durable = false);

    /// <summary>One that had waited for an absent coordinator would show a dead worker as alive, so they expire.</summary>
    public Task Send(WorkerHeartbeat heartbeat) => reports.Send(heartbeat, context =>
    {
        context.TimeToLive = TimeSpan.FromSeconds(2);
        context.Durable = false;
    });
}
