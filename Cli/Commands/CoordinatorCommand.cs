using System.CommandLine;
using RenderFarm.Cli.Services;
using RenderFarm.Coordinator.Http;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Worker;

namespace RenderFarm.Cli.Commands;

internal static class CoordinatorCommand
{
    public const string DefaultUrl = "http://127.0.0.1:5170";

    private const string DefaultFolder = "renderfarm-data";

    private const long DefaultCacheBytes = 4L << 30;

    public static Command Create(Terminal terminal, CancellationToken interrupt)
    {
        var command = new Command("coordinator", "Runs a farm's coordinator, with its HTTP API.");
        var broker = new Setting(
            command, terminal, "broker", "URL", "RabbitMQ. Without it the coordinator runs its own worker.");
        var store = Setting.Store(command, terminal);
        var state = new Setting(command, terminal, "state", "DIR", "Where jobs are kept, on a local disk.");
        var urls = new Setting(
            command, terminal, "urls", "URL", $"Where to listen, separated by ';'. By default {DefaultUrl}.");
        var token = Setting.Token(command, terminal);
        var hosts = new Setting(
            command, terminal, "allow-host", "NAMES", "Further host names to answer to, separated by ','.");
        var retention = new Setting(
            command, terminal, "retention", "TIME", "How long ended jobs and their files stay; by default for ever.");
        var cache = new Setting(
            command, terminal, "cache", "SIZE", "How much finished work is kept for later jobs, or 0; by default 4G.");
        var workerTimeout = new Setting(
            command, terminal, "worker-timeout", "TIME", "The silence that means a worker is dead; by default 10s.");
        var taskTimeout = new Setting(
            command, terminal, "task-timeout", "TIME", "The longest that a task may take; by default 30m.");
        var logs = new LogOptions(command, terminal);
        var threads = new ThreadsOption(command);
        command.SetAction(async (parsed, _) =>
        {
            var environment = terminal.JobEnvironment();
            var address = broker.Read(parsed) is { } url ? new BrokerAddress(url) : null;
            var scheduling = new SchedulerOptions();
            var farm = new FarmOptions
            {
                StateFolder = state.ReadFolder(parsed) ?? Path.Combine(terminal.WorkingFolder, DefaultFolder, "state"),
                HasBroker = address is not null,
                Retention = retention.ReadDuration(parsed),
                Jobs = environment,
                Scheduling = scheduling with
                {
                    CacheBytes = cache.ReadBytesOrNone(parsed) ?? DefaultCacheBytes,
                    WorkerTimeout = workerTimeout.ReadDuration(parsed) ?? scheduling.WorkerTimeout,
                    TaskTimeout = taskTimeout.ReadDuration(parsed) ?? scheduling.TaskTimeout,
                },
            };
            if (farm.Scheduling.WorkerTimeout < TimeSpan.FromSeconds(2))
            {
                throw new UsageException("--worker-timeout must be at least 2s, since workers report once a second");
            }

            var listening = Split(urls.Read(parsed) ?? DefaultUrl);
            // An unset shell variable gives an empty option, which must not leave the farm open.
            var secret = token.IsGiven(parsed) ? token.Require(parsed) : token.Read(parsed);
            var access = ReadAccess(listening, secret, Split(hosts.Read(parsed) ?? ""));
            var ownWorker =
                new WorkerOptions { Id = WorkerCommand.NewId(), Threads = threads.Read(parsed), Jobs = environment };
            var settings = new CoordinatorSettings(farm, address, listening, access, ownWorker, logs.Read(parsed));
            using var opened = store.OpenStore(parsed, Path.Combine(DefaultFolder, "store"));
            await CoordinatorHost.RunAsync(settings, opened, terminal, interrupt);
        });
        return command;
    }

    private static string[] Split(string list) =>
        list.Split([';', ','], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static AccessRules ReadAccess(string[] urls, string? token, string[] hosts)
    {
        try
        {
            return new AccessRules(urls, token, hosts);
        }
        catch (FormatException fault)
        {
            throw new UsageException($"--urls: {fault.Message}");
        }
    }
}
