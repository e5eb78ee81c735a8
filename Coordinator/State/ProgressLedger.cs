using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.State;

/// <summary>Gathers a turn's changes to jobs' progress, and writes each changed row once.</summary>
internal sealed class ProgressLedger(StateDatabase database)
{
    private readonly Dictionary<(string Job, string Folder), PassState?> _passes = [];
    private readonly Dictionary<string, ScheduledJob?> _jobs = [];

    private Sql Sql => database.Begin(mustSurvivePowerCut: false);

    /// <summary>Tells a new scheduler who holds which blobs: the cache, and jobs, whether or not they are to run.</summary>
    public void Restore(Scheduler scheduler)
    {
        var held = database.Sql.Rows("SELECT job, folder FROM passes", row => (row.GetString(0), row.GetString(1)));
        foreach (var (job, folder) in held)
        {
            scheduler.Holds.Hold(job, folder);
        }

        database.Restore(scheduler.Cache);
    }

    public SavedProgress Load(string jobId)
    {
        var passes = database.Sql
            .Rows(
                "SELECT folder, done, seconds, bytes FROM passes WHERE job = $1",
                row => (
                    row.GetString(0),
                    new SavedPass(RangeSet.Parse(row.GetString(1)), new PassCost(row.GetDouble(2), row.GetInt64(3)))),
                jobId)
            .ToDictionary();
        return database.Sql.Rows(
            "SELECT tasks_done, finished_files, tasks_reused FROM jobs WHERE id = $1",
            row => new SavedProgress(row.GetInt64(0), RangeSet.Parse(row.GetString(1)), passes)
            {
                TasksReused = row.GetInt64(2),
            },
            jobId).Single();
    }

    /// <param name="pass">Null where the job has dropped the folder.</param>
    public void Note(string jobId, string folder, PassState? pass)
    {
        _passes[(jobId, folder)] = pass;
        _jobs.TryAdd(jobId, null);
    }

    /// <summary>Notes a job that may have left the scheduler by the end of the turn.</summary>
    public void Note(ScheduledJob job) => _jobs[job.Id] = job;

    public void Note(ScheduledJob job, JoinResult result)
    {
        Note(job);
        foreach (var file in result.Files ?? [])
        {
            Sql.Run(
                "INSERT OR REPLACE INTO outputs (job, path, key, bytes, sha256, frame) VALUES ($1, $2, $3, $4, $5, $6)",
                job.Id, file.Path, file.Key, file.Bytes, file.Sha256,
                job.Plan.Frames[result.Order.File.Segments[^1].Position]);
        }
    }

    /// <summary>Writes what has been noted. The caller commits.</summary>
    public void Write(IReadOnlyList<ScheduledJob> running)
    {
        foreach (var ((job, folder), pass) in _passes)
        {
            _ = pass is null
                ? Sql.Run("DELETE FROM passes WHERE job = $1 AND folder = $2", job, folder)
                : Sql.Run(
                    "INSERT OR REPLACE INTO passes VALUES ($1, $2, $3, $4, $5)",
                    job, folder, pass.Done.ToString(), pass.Cost.Seconds, pass.Cost.Bytes);
        }

        foreach (var (id, noted) in _jobs)
        {
            if ((noted ?? running.FirstOrDefault(each => each.Id == id)) is { Progress: { } progress } job)
            {
                Sql.Run(
                    "UPDATE jobs SET tasks_done = $2, finished_files = $3, tasks_reused = $4, is_at_fault = $5 WHERE id = $1",
                    id, progress.TasksDone, progress.FinishedFiles.ToString(), progress.Passes.TasksReused, job.IsAtFault);
            }
        }

        _passes.Clear();
        _jobs.Clear();
    }
}
