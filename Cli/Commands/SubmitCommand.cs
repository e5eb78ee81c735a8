using System.CommandLine;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Cli.Client;
using RenderFarm.Cli.Jobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Cli.Commands;

internal static class SubmitCommand
{
    public static Command Create(Terminal terminal, CancellationToken interrupt)
    {
        var wait = new Option<bool>("--wait")
        {
            Description = "Shows progress, then downloads the files to where render would write them.",
        };
        var priority = TextOption.Create("--priority", "N", "From 0 to 100; higher goes first.");
        var after = new Option<string[]>("--after") { HelpName = "ID", Description = "A job to wait for. May be repeated." };
        var command = new Command("submit", "Sends a job to a farm, and prints its id.") { wait, priority, after };
        var job = new JobOptions(command);
        var settings = new FarmSettings(command, terminal, interrupt);
        command.SetAction(async (parsed, _) =>
        {
            using var farm = settings.Connect(parsed);
            var errors = new List<JobError>();
            var environment = job.Environment(parsed, terminal);
            var document = job.Read(parsed, terminal, environment, errors, interrupt);
            var uploads = new JobUploads(document, environment, errors);
            if (parsed.GetValue(priority) is { } value)
            {
                document[JobFields.Priority.Name] = value;
            }

            if (parsed.GetValue(after) is { Length: > 0 } ids)
            {
                document[JobFields.After.Name] = new JsonArray([.. ids.Select(id => (JsonNode)id)]);
            }

            errors.AddRange(parsed.GetValue(wait) ? UnwritablePaths(document, terminal) : []);
            if (errors.Count > 0)
            {
                throw new BadJobException(errors);
            }

            var places = new OutputPlaces(document);
            using var content = uploads.With(document);
            var accepted = await farm.SendAsync<JobStatus>(HttpMethod.Post, "api/jobs", content, Guid.NewGuid().ToString());
            terminal.Out.WriteLine(accepted.Id);
            return parsed.GetValue(wait)
                ? await Finish(new JobFollower(farm, terminal, interrupt), accepted.Id, places, terminal)
                : ExitCode.Done;
        });
        return command;
    }

    /// <summary>Better to hear of it now than after the render.</summary>
    private static IEnumerable<JobError> UnwritablePaths(JsonObject document, Terminal terminal)
    {
        var folder = new LocalOutputFolder(terminal.WorkingFolder);
        foreach (var (index, output) in (document[JobFields.Outputs] as JsonArray ?? []).Index())
        {
            var path = JsonScalars.Text((output as JsonObject)?[JobFields.Path.Name]);
            if (path is { Length: > 0 } && !path.Any(char.IsControl) && folder.Refuse(path) is { } reason)
            {
                yield return new JobError($"$.{JobFields.Outputs}[{index}].{JobFields.Path.Name}", reason);
            }
        }
    }

    private static async Task<int> Finish(JobFollower follower, string id, OutputPlaces places, Terminal terminal)
    {
        var ended = await follower.WaitAsync(id);
        if (ended.State != JobState.Completed)
        {
            terminal.WriteError(ended.Errors is [var cause, ..] ? cause.ToString() : "the job was cancelled");
            return ended.IsJobAtFault ? ExitCode.BadInput : ExitCode.Failed;
        }

        // Standard output holds the id alone, for scripts.
        await follower.DownloadAsync(id, places.Here, place => terminal.Error.WriteLine(Terminal.Printable(place)));
        return ExitCode.Done;
    }
}
