using Docker.DotNet.Models;
using DotNet.Testcontainers.Builders;
using Testcontainers.RabbitMq;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>The RabbitMQ that docker-compose.yml runs, in a container.</summary>
internal sealed class RabbitContainer(RabbitMqContainer container) : IBrokerHost
{
    /// <summary>A container that has not been started, or null where no Docker engine answers.</summary>
    public static RabbitContainer? Find(int port, string user, string password)
    {
        try
        {
            return new RabbitContainer(new RabbitMqBuilder("rabbitmq:4")
                .WithUsername(user)
                .WithPassword(password)
                .WithPortBinding(port, RabbitMqBuilder.RabbitMqPort)
                .WithCreateParameterModifier(OnLoopbackAndKilledToStop)
                .Build());
        }
        catch (DockerUnavailableException)
        {
            return null;
        }
    }

    public Task Start() => container.StartAsync();

    public Task Kill() => container.StopAsync();

    public ValueTask DisposeAsync() => container.DisposeAsync();

    private static void OnLoopbackAndKilledToStop(CreateContainerParameters parameters)
    {
        parameters.StopSignal = "SIGKILL";
        foreach (var binding in parameters.HostConfig?.PortBindings?.Values.SelectMany(bindings => bindings) ?? [])
        {
            binding.HostIP = "127.0.0.1";
        }
    }
}
