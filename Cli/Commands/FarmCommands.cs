using System.CommandLine;
using System.Net.Http.Json;
using System.Text.Json;
using RenderFarm.Cli.Client;
using RenderFarm.Coordinator.Planning;

namespace RenderFarm.Cli.Commands;

/// <summary>The commands that look at a farm and steer its jobs.</summary>
internal sealed class FarmCommands(Terminal terminal, CancellationToken interrupt)
{
    private readonly Argument<string> _id = new("ID") { Description = "The job's id." };

    public IEnumerable<Command> Create() =>
    [
        Jobs(),
        Asking(new Command("workers", "Lists the workers."), WorkersAsync, DescribeWorkers),
        Asking(
            new Command("status", "Shows a job.") { _id },
            (farm, parsed) => JobAsync(farm, parsed, HttpMethod.Get, ""),
            DescribeJob),
        Fetch(),
        Steering("cancel", "Stops a job for good. Its finished files stay."),
        Steering("pause", "Stops a job and keeps its progress."),
        Steering("resume", "Goes on with a paused job."),
        Steering("retry", "Does what is left of a failed or cancelled job."),
        Asking(
            new Command("delete", "Removes a job and its files.") { _id },
            DeleteAsync,
            deleted => [$"{deleted.Id} deleted"]),
        Priority(),
        SteeringWorker("drain", "Lets a worker finish what it holds, and gives it no more."),
        SteeringWorker("admit", "Gives tasks again to a worker that was drained or set aside."),
    ];

    private static string StateOf(JobStatus job) => job.State.ToString().ToLowerInvariant();

    private static Task<WorkerStatus[]> WorkersAsync(FarmClient farm, ParseResult _) =>
        farm.SendAsync<WorkerStatus[]>(HttpMethod.Get, "api/workers");

    private static IEnumerable<string> DescribeWorkers(WorkerStatus[] workers) => Table(
        ["ID", "STATE", "THREADS", "BITS", "HELD", "DONE", "PROBLEM"],
        workers.Select(each => new[]
        {
            each.Id, each.State, $"{each.Threads}", $"{each.VectorBits}", $"{each.TasksHeld}",
            $"{each.TasksDone}", each.Problem ?? "",
        }));

    private static IEnumerable<string> DescribeJobs(List<JobStatus> jobs) => Table(
        ["ID", "STATE", "PRIORITY", "TASKS", "SUBMITTED", "NAME"],
        jobs.Select(job => new[]
        {
            job.Id, StateOf(job), $"{job.Priority}", $"{job.TasksDone}/{job.TasksTotal}",
            $"{job.SubmittedAt:u}", job.Name ?? "",
        }));

    private static IEnumerable<string> DescribeJob(JobStatus job) =>
    [
        $"Job      {job.Id} {job.Name}".TrimEnd(),
        $"State    {StateOf(job)}",
        $"Tasks    {job.TasksDone}/{job.TasksTotal}{(job.TasksReused > 0 ? $", {job.TasksReused} reused" : "")}",
        .. job.After.Select(id => $"After    {id}"),
        .. job.Errors.Select(error => $"Error    {error}"),
        .. job.Outputs.Take(20).Select(file => $"Output   {file.Path} ({ByteSize.Format(file.Bytes)})"),
        .. job.OutputCount > 20 ? [$"         and {job.OutputCount - 20} more"] : Array.Empty<string>(),
    ];

    private static IEnumerable<string> Table(string[] header, IEnumerable<string[]> body)
    {
        var rows = body.Prepend(header).ToList();
        var widths = header.Select((_, column) => rows.Max(row => row[column].Length)).ToList();
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    private Task<JobStatus> JobAsync(FarmClient farm, ParseResult parsed, HttpMethod method, string suffix) =>
        farm.SendAsync<JobStatus>(method, FarmClient.JobRoute(parsed.GetRequiredValue(_id)) + suffix);

    private async Task<Deleted> DeleteAsync(FarmClient farm, ParseResult parsed)
    {
        await farm.DeleteAsync(parsed.GetRequiredValue(_id));
        return new Deleted(parsed.GetRequiredValue(_id));
    }

    private Command Steering(string name, string description) => Asking(
        new Command(name, description) { _id },
        (farm, parsed) => JobAsync(farm, parsed, HttpMethod.Post, $"/{name}"),
        job => [$"{job.Id} {StateOf(job)}"]);

    private Command Priority()
    {
        var priority = new Argument<int>("N") { Description = "From 0 to 100; higher goes first." };
        return Asking(
            new Command("priority", "Changes a job's priority.") { _id, priority },
            (farm, parsed) => farm.SendAsync<JobStatus>(
                HttpMethod.Post, $"{FarmClient.JobRoute(parsed.GetRequiredValue(_id))}/priority",
                JsonContent.Create(new { priority = parsed.GetRequiredValue(priority) })),
            job => [$"{job.Id} priority {job.Priority}"]);
    }

    private Command SteeringWorker(string name, string description)
    {
        var id = new Argument<string>("WORKER") { Description = "The worker's id." };
        return Asking(
            new Command(name, description) { id },
            (farm, parsed) => farm.SendAsync<WorkerStatus>(
                HttpMethod.Post, $"api/workers/{Uri.EscapeDataString(parsed.GetRequiredValue(id))}/{name}"),
            worker => [$"{worker.Id} {worker.State}"]);
    }

    private Command Jobs()
    {
        var state = TextOption.Create("--state", "STATE", "Only jobs in this state.");
        var limit = new Option<int?>("--limit") { HelpName = "N", Description = "Only the newest so many." };
        return Asking(new Command("jobs", "Lists the jobs, newest first.") { state, limit }, ListAsync, DescribeJobs);

        async Task<List<JobStatus>> ListAsync(FarmClient farm, ParseResult parsed)
        {
            var filter = parsed.GetValue(state) is { } wanted ? $"&state={Uri.EscapeDataString(wanted)}" : "";
            var (jobs, most) = (new List<JobStatus>(), parsed.GetValue(limit) ?? int.MaxValue);
            for (long? cursor = long.MaxValue; cursor is not null && jobs.Count < most;)
            {
                var page = await farm.SendAsync<JobPage>(
                    HttpMethod.Get, $"api/jobs?cursor={cursor}&limit={most - jobs.Count}{filter}");
                jobs.AddRange(page.Jobs);
                cursor = page.Next;
            }

            return jobs;
        }
    }

    private Command Fetch()
    {
        var folder = TextOption.Create("--output", "DIR", "Where the files go; by default the working folder.", "-o");
        return Asking(
            new Command("fetch", "Downloads the files that a job has finished.") { _id, folder },
            FetchAsync,
            places => places);

        async Task<List<string>> FetchAsync(FarmClient farm, ParseResult parsed)
        {
            var job = await JobAsync(farm, parsed, HttpMethod.Get, "?outputs=0");
            var places = new List<string>();
            await new JobFollower(farm, terminal, interrupt)
                .DownloadAsync(job.Id, path => Path.Combine(parsed.GetValue(folder) ?? "", path), places.Add);
            return job.State == JobState.Completed
                ? places
                : throw new IOException(
                    $"the job is {StateOf(job)}, so only the {places.Count} files that are whole were fetched");
        }
    }

    /// <summary>Makes a command ask the farm, and print the answer as JSON or as lines.</summary>
    private Command Asking<T>(
        Command command, Func<FarmClient, ParseResult, Task<T>> ask, Func<T, IEnumerable<string>> describe)
    {
        var settings = new FarmSettings(command, terminal, interrupt);
        var json = new JsonOption(command);
        command.SetAction(async (parsed, _) =>
        {
            using var farm = settings.Connect(parsed);
            var answer = await ask(farm, parsed);
            if (json.IsSet(parsed) && JsonSerializer.SerializeToNode(answer, JsonSerializerOptions.Web) is { } node)
            {
                terminal.WriteJson(node);
            }
            else
            {
                describe(answer).ToList().ForEach(line => terminal.Out.WriteLine(Terminal.Printable(line)));
            }
        });
        return command;
    }

    private sealed record Deleted(string Id);
}
