using System.Text;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using RenderFarm.Coordinator.Planning;

namespace RenderFarm.Coordinator.State;

/// <summary>A checked job, ready to be stored.</summary>
/// <param name="Document">As <see cref="Storage.StoredJob"/> packs it.</param>
internal sealed record NewJob(string Id, JobPlan Plan, byte[] Document);

/// <summary>Reads jobs and their files, and adds new ones.</summary>
internal static class JobTable
{
    /// <summary>Files are listed up to about this many bytes of JSON, half of what RabbitMQ 4 takes in a message.</summary>
    private const int OutputPageBytes = 8 << 20;

    private const string Columns =
        "SELECT id, name, state, priority, tasks_done, tasks_total, submitted_at, started_at, finished_at, "
        + "errors, number, width, height, frame_count, operations, output_count, output_bytes, tasks_reused, "
        + "is_at_fault FROM jobs";

    /// <summary>A few digits would be found in most ids.</summary>
    private const string MatchesSearch =
        "($4 IS NULL OR has_text(name, $4) OR instr(operations, lower($4)) "
        + "OR length($4) >= 6 AND instr(id, lower($4)))";

    public static IReadOnlyList<JobState> States { get; } = [.. Enum.GetValues<JobState>().Except([JobState.Unknown])];

    public static void AddJob(
        this Sql sql, NewJob job, DateTimeOffset now, string? submissionId = null, string? submissionKey = null)
    {
        var settings = job.Plan.Settings;
        sql.Run(
            """
            INSERT INTO jobs (id, name, state, priority, submission_id, submission_key, submitted_at, tasks_total)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
            """,
            job.Id, settings.Name, JobState.Queued, settings.Priority, submissionId, submissionKey,
            now, job.Plan.Census.Total);
        sql.Run("UPDATE jobs SET trace_parent = $2 WHERE id = $1", job.Id, job.Plan.TraceParent);
        var shape = job.Plan.Outputs[0].Shape;
        sql.Run(
            "UPDATE jobs SET width = $2, height = $3, frame_count = $4, operations = $5 WHERE id = $1",
            job.Id, shape.Width, shape.Height, settings.Frames.Count,
            string.Join(' ', job.Plan.Graph.Job.Steps.Select(step => step.Operation.Name).Distinct()));
        sql.Run("INSERT INTO documents VALUES ($1, $2)", job.Id, job.Document);
    }

    public static JobState? StateOf(this Sql sql, string id) =>
        sql.Value("SELECT state FROM jobs WHERE id = $1", id) is string state ? Enum.Parse<JobState>(state) : null;

    public static string? SubmissionOf(this Sql sql, string id) =>
        sql.Value("SELECT submission_id FROM jobs WHERE id = $1", id) as string;

    public static JobStatus? FindJob(this Sql sql, string id, int mostOutputs = int.MaxValue) =>
        sql.Rows($"{Columns} WHERE id = $1", ReadJob, id).SingleOrDefault() is { } job
            ? sql.WithDetails(job, mostOutputs)
            : null;

    /// <summary>The jobs in each state, by the state's name in the API.</summary>
    public static Dictionary<string, long> CountJobs(this Sql sql) => States.ToDictionary(
        state => state.ToString().ToLowerInvariant(), state => sql.Number("SELECT count(*) FROM jobs WHERE state = $1", state));

    /// <param name="search">Part of a name or an operation, or six digits or more of an id.</param>
    public static JobPage ListJobs(
        this Sql sql, JobState? state, long? cursor, int limit, int mostOutputs, string? search = null)
    {
        var filter = state is null ? "$3 IS NULL" : "state = $3";
        var rows = sql.Rows(
            $"{Columns} WHERE number < $1 AND {filter} AND {MatchesSearch} ORDER BY number DESC LIMIT $2",
            row => new { Job = ReadJob(row), Number = row.GetInt64(10) },
            cursor ?? long.MaxValue, limit + 1, state, search).ToList();
        return new JobPage
        {
            Jobs = [.. rows.Take(limit).Select(row => sql.WithDetails(row.Job, mostOutputs))],
            Next = rows.Count > limit ? rows[limit - 1].Number : null,
        };
    }

    public static OutputPage ListOutputs(this Sql sql, string id, long? cursor, int limit)
    {
        var (files, bytes, last) = (new List<OutputFile>(), 0L, cursor ?? 0);
        foreach (var row in sql.Rows(
            "SELECT path, key, bytes, sha256, number FROM outputs WHERE job = $1 AND number > $2 ORDER BY number",
            row => new { File = ReadOutput(row), Number = row.GetInt64(4) },
            id, last))
        {
            // In JSON a character that is not plain ASCII may take six bytes.
            bytes += 140 + (row.File.Path.Length + row.File.Key.Length) * (Ascii.IsValid(row.File.Path) ? 1 : 6);
            if (files.Count == limit || bytes > OutputPageBytes)
            {
                return new OutputPage { Outputs = files, Next = last };
            }

            files.Add(row.File);
            last = row.Number;
        }

        return new OutputPage { Outputs = files };
    }

    public static OutputFile? FindOutput(this Sql sql, string id, string path) => sql
        .Rows("SELECT path, key, bytes, sha256 FROM outputs WHERE job = $1 AND path = $2", ReadOutput, id, path)
            .SingleOrDefault();

    public static OutputFile[] OutputsOfFrame(this Sql sql, string id, int frame) =>
        [.. sql.Rows(
            "SELECT path, key, bytes, sha256 FROM outputs WHERE job = $1 AND frame = $2 LIMIT 1000",
            ReadOutput,
            id,
            frame)];

    private static JobStatus WithDetails(this Sql sql, JobStatus job, int mostOutputs) => job with
    {
        After = sql.Texts("SELECT awaited FROM waits WHERE job = $1", job.Id),
        Outputs = sql.ListOutputs(job.Id, null, (int)Math.Min(mostOutputs, job.OutputCount)).Outputs,
    };

    private static OutputFile ReadOutput(SqliteDataReader row) =>
        new() { Path = row.GetString(0), Key = row.GetString(1), Bytes = row.GetInt64(2), Sha256 = row.GetString(3) };

    private static JobStatus ReadJob(SqliteDataReader row)
    {
        var state = Enum.Parse<JobState>(row.GetString(2));
        var total = row.GetInt64(5);
        return new JobStatus
        {
            Id = row.GetString(0),
            Name = row.TextOrNull(1),
            State = state,
            Priority = row.GetInt32(3),
            Width = row.GetInt32(11),
            Height = row.GetInt32(12),
            FrameCount = row.GetInt32(13),
            Operations = row.GetString(14).Split(' ', StringSplitOptions.RemoveEmptyEntries),
            OutputCount = row.GetInt64(15),
            OutputBytes = row.GetInt64(16),
            TasksDone = state == JobState.Completed ? total : Math.Min(row.GetInt64(4), total),
            TasksReused = Math.Min(row.GetInt64(17), total),
            TasksTotal = total,
            SubmittedAt = row.TimeOrNull(6) ?? default,
            StartedAt = row.TimeOrNull(7),
            FinishedAt = row.TimeOrNull(8),
            Errors = JsonSerializer.Deserialize<JobError[]>(row.GetString(9), JsonSerializerOptions.Web) ?? [],
            IsJobAtFault = state == JobState.Failed && row.GetBoolean(18),
        };
    }
}
