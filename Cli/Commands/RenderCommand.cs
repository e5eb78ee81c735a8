using System.CommandLine;
using RenderFarm.Cli.Jobs;
using RenderFarm.Cli.Local;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Cli.Commands;

internal static class RenderCommand
{
    public static Command Create(Terminal terminal, CancellationToken interrupt)
    {
        var command = new Command("render", "Renders a job on this machine.");
        var job = new JobOptions(command);
        var threads = new ThreadsOption(command);
        var state = TextOption.Create("--state", "DIR", "Keeps progress here, so that the same command resumes.");
        command.Options.Add(state);
        var cache = new Setting(
            command, terminal, "cache", "SIZE", "With --state, how much finished work is kept there for later renders.");
        command.SetAction(async (parsed, _) =>
        {
            var environment = job.Environment(parsed, terminal);
            var cacheBytes = parsed.GetValue(state) is not null ? cache.ReadBytesOrNone(parsed) ?? 0
                : cache.IsGiven(parsed) ? throw new UsageException("--cache needs --state, the folder that holds it")
                : 0;
            using var progress = new ProgressDisplay(terminal, TimeProvider.System);
            using var keeping = new LocalKeeping(parsed.GetValue(state), terminal, progress);

            // The bus starts while the job is being checked.
            await using var farm = LocalFarm.Start(
                keeping.Store, keeping.Keeper, threads.Read(parsed), environment, cacheBytes);
            var errors = new List<JobError>();
            var document = job.Read(parsed, terminal, environment, errors, interrupt);
            var plan = Planner.Plan(document, environment, new LocalOutputFolder(terminal.WorkingFolder), errors);
            var accepted = keeping.Name(plan, StoredJob.Pack(document, plan.Graph));
            if (await farm.RenderAsync(accepted, keeping.FolderOf(accepted), interrupt) is { } failure)
            {
                progress.EndLine();
                terminal.WriteError(failure.ToString());
                return keeping.Keeper.IsJobAtFault ? ExitCode.BadInput : ExitCode.Failed;
            }

            return ExitCode.Done;
        });
        return command;
    }
}
