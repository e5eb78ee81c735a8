[assembly: AssemblyFixture(typeof(Broker))]

// Farms take turns on the one broker, since their queues have the same names.
[assembly: Xunit.v3.Parallelization(Mode = Xunit.Sdk.ParallelMode.None)]

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>A real RabbitMQ for all tests, started when one first asks for it.</summary>
public sealed class Broker : IAsyncDisposable
{
    private const string User = "farm";

    private readonly int _port = Loopback.FreePort();
    private IBrokerHost? _host;
    private bool _isUp;

    /// <summary>Unlike any other text, so that tests can look for it in logs.</summary>
    public string Password { get; } = $"pw{Guid.NewGuid():N}";

    public string Url => $"amqp://{User}:{Password}@127.0.0.1:{_port}/";

    /// <summary>Starts the broker unless it is up. After <see cref="Kill"/> it recovers from its data.</summary>
    public async Task Start()
    {
        _host ??= (IBrokerHost?)RabbitContainer.Find(_port, User, Password) ?? RabbitNode.Find(_port, User, Password);
        Assert.SkipWhen(_host is null, "The test needs RabbitMQ: start Docker, or install rabbitmq-server.");
        if (!_isUp)
        {
            await _host.Start();
            _isUp = true;
        }
    }

    public Task Kill()
    {
        _isUp = false;
        return _host?.Kill() ?? Task.CompletedTask;
    }

    public ValueTask DisposeAsync() => _host?.DisposeAsync() ?? ValueTask.CompletedTask;
}
