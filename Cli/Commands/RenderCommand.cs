using System.CommandLine;
using RenderFarm.Cli.Jobs;
using RenderFarm.Cli.Local;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Running;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Cli.Commands;

internal static class RenderCommand
{
    /// <summary>Blobs past this many bytes spill to disk.</summary>
    private const long MemoryForBlobs = 64 << 20;

    public static Command Create(Terminal terminal, CancellationToken interrupt)
    {
        var command = new Command("render", "Renders a job on this machine.");
        var job = new JobOptions(command);
        var threads = new ThreadsOption(command);
        command.SetAction(async (parsed, _) =>
        {
            var environment = job.Environment(parsed, terminal);
            using var store = new MemoryStore(MemoryForBlobs);
            using var progress = new ProgressDisplay(terminal, TimeProvider.System);
            var keeper = new SingleJobKeeper(progress.Show, file => progress.WriteResult(file.Path));

            // The bus starts while the job is being checked.
            await using var farm = LocalFarm.Start(store, keeper, threads.Read(parsed), environment);
            var errors = new List<JobError>();
            var document = job.Read(parsed, terminal, environment, errors, interrupt);
            var folder = new LocalOutputFolder(terminal.WorkingFolder);
            var plan = Planner.Plan(document, environment, folder, errors);
            if (await farm.RenderAsync(StoredJob.Pack(document, plan.Graph), plan, folder, interrupt) is { } failure)
            {
                progress.EndLine();
                terminal.WriteError(failure.ToString());
                return keeper.IsJobAtFault ? ExitCode.BadInput : ExitCode.Failed;
            }

            return ExitCode.Done;
        });
        return command;
    }
}
