using MassTransit;
using RabbitMQ.Client;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Running;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Services;

/// <summary>The queues between a coordinator and its workers, on each transport.</summary>
internal static class FarmBuses
{
    /// <summary>Routes by a worker's id. What is sent to one that has gone is dropped, and leaves nothing behind.</summary>
    private const string WorkersExchange = "renderfarm-workers";

    /// <summary>Both ends in one process. A bus that is made without AddMassTransit has no usage telemetry.</summary>
    public static (IBusControl Bus, IWorkerLink Workers) InMemory(SchedulerLoop loop, RenderWorker worker)
    {
        var coordinator = new CoordinatorEndpoint(new Uri($"queue:{Queues.OfWorker(worker.Id)}"));
        var bus = Bus.Factory.CreateUsingInMemory(configurator =>
        {
            configurator.ReceiveEndpoint(Queues.Reports, endpoint => coordinator.Configure(endpoint, loop, farmId: null));
            configurator.ReceiveEndpoint(Queues.OfWorker(worker.Id), endpoint => WorkerEndpoint.Configure(endpoint, worker));
        });
        coordinator.Attach(bus);
        return (bus, coordinator);
    }

    public static (IBusControl Bus, IWorkerLink Workers) OfCoordinator(
        BrokerAddress broker, SchedulerLoop loop, string farmId)
    {
        var coordinator = new CoordinatorEndpoint(new Uri($"exchange:{WorkersExchange}?type={ExchangeType.Direct}"));
        var bus = broker.CreateBus("renderfarm coordinator", configurator =>
            configurator.ReceiveEndpoint(Queues.Reports, endpoint => coordinator.Configure(endpoint, loop, farmId)));
        coordinator.Attach(bus);
        return (bus, coordinator);
    }

    public static IBusControl OfWorker(BrokerAddress broker, RenderWorker worker) => broker.CreateBus(
        $"renderfarm worker {worker.Id}",
        configurator => configurator.ReceiveEndpoint(Queues.OfWorker(worker.Id), endpoint =>
        {
            // Durable, so that it outlives a broker's restart, and gone a while after its worker.
            endpoint.AutoDelete = true;
            endpoint.QueueExpiration = TimeSpan.FromMinutes(2);
            endpoint.Bind(WorkersExchange, binding =>
            {
                (binding.ExchangeType, binding.RoutingKey) = (ExchangeType.Direct, worker.Id);
                (binding.Durable, binding.AutoDelete) = (true, false);
            });
            WorkerEndpoint.Configure(endpoint, worker);
        }));
}
