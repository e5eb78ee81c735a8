using System.CommandLine;
using RenderFarm.Cli.Services;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Commands;

internal static class WorkerCommand
{
    public static Command Create(Terminal terminal, CancellationToken interrupt)
    {
        var command = new Command("worker", "Runs a farm's worker. SIGTERM or Ctrl-C lets it finish its tasks.");
        var broker = new Setting(command, terminal, "broker", "URL", "RabbitMQ.");
        var store = Setting.Store(command, terminal);
        var memory = new Setting(
            command, terminal, "memory", "SIZE", "What running tasks may hold together; by default half of all.");
        var health = new Setting(
            command, terminal, "health", "URL",
            $"Where to answer /healthz. By default {HealthCheck.DefaultUrl}, or a free port if that one is taken.");
        var logs = new LogOptions(command, terminal);
        var threads = new ThreadsOption(command);
        command.SetAction(async (parsed, _) =>
        {
            var address = new BrokerAddress(broker.Require(parsed));
            var options =
                new WorkerOptions { Id = NewId(), Threads = threads.Read(parsed), Jobs = terminal.JobEnvironment() };
            if (memory.ReadBytes(parsed) is { } bytes)
            {
                options = options with { Memory = bytes, CacheBytes = Math.Min(options.CacheBytes, bytes / 4) };
            }

            var settings = new WorkerSettings(options, address, new HealthCheck(health.Read(parsed)), logs.Read(parsed));
            using var opened = store.OpenStore(parsed);
            await WorkerHost.RunAsync(settings, opened, terminal, interrupt);
        });
        return command;
    }

    /// <summary>Tells an operator the machine and the process. The last part differs after a container's restart.</summary>
    public static string NewId()
    {
        var machine = string.Concat(
            Environment.MachineName.Where(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-').Take(64));
        return $"{machine}-{Environment.ProcessId}-{Guid.NewGuid().ToString("N")[..6]}";
    }
}
