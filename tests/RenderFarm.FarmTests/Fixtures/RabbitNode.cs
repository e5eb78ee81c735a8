using System.Diagnostics;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>A broker that keeps its address and its data when it is killed and started again.</summary>
internal interface IBrokerHost : IAsyncDisposable
{
    Task Start();

    Task Kill();
}

/// <summary>A throw-away node of the installed RabbitMQ. It listens on loopback, and writes only in its own folder.</summary>
internal sealed class RabbitNode(string server, string portMapper, int port, string user, string password) : IBrokerHost
{
    private readonly TempFolder _home = new();
    private readonly int _mapperPort = Loopback.FreePort();
    private readonly int _clusterPort = Loopback.FreePort();
    private Service? _mapper;
    private Service? _node;

    /// <summary>A node that has not been started, or null where RabbitMQ is not installed.</summary>
    public static RabbitNode? Find(int port, string user, string password) =>
        // The script that packages put on PATH switches to the system's node and its account.
        Programs.Find("rabbitmq-server", "/usr/lib/rabbitmq/bin") is { } server && Programs.Find("epmd") is { } mapper
            ? new RabbitNode(server, mapper, port, user, password)
            : null;

    public async Task Start()
    {
        await File.WriteAllLinesAsync(
            _home["rabbitmq.conf"],
            [$"listeners.tcp.1 = 127.0.0.1:{port}", $"default_user = {user}", $"default_pass = {password}"]);
        await File.WriteAllTextAsync(_home["plugins"], "[].");

        // Left to itself, the node would start a port mapper that outlives it.
        _mapper ??= new Service(StartInfo(portMapper));
        _node = new Service(StartInfo(server));
        await _node.UntilLogged("Server startup complete");
    }

    public Task Kill()
    {
        _node?.Dispose();
        _node = null;
        return Task.CompletedTask;
    }

    public async ValueTask DisposeAsync()
    {
        await Kill();
        _mapper?.Dispose();
        _home.Dispose();
    }

    private ProcessStartInfo StartInfo(string program) => Programs.StartInfo(program).With(new Dictionary<string, string>
    {
        ["HOME"] = _home.Path,
        ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
        ["ERL_EPMD_PORT"] = $"{_mapperPort}",
        ["ERL_CRASH_DUMP_SECONDS"] = "0",
        ["RABBITMQ_NODENAME"] = $"test{port}@localhost",
        ["RABBITMQ_DIST_PORT"] = $"{_clusterPort}",
        ["RABBITMQ_CONFIG_FILE"] = _home["rabbitmq.conf"],
        ["RABBITMQ_ENABLED_PLUGINS_FILE"] = _home["plugins"],
        ["RABBITMQ_MNESIA_BASE"] = _home["data"],
        ["RABBITMQ_LOG_BASE"] = _home["log"],
        ["RABBITMQ_LOGS"] = "-",
        ["RABBITMQ_PID_FILE"] = _home["node.pid"],

        // Erlang's schedulers spin while they wait, which would take a small machine's cores from the farm.
        ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] =
            "+sbwt none +sbwtdcpu none +sbwtdio none -kernel inet_dist_use_interface {127,0,0,1}",
    });
}
