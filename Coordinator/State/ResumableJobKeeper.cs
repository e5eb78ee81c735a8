using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Coordinator.State;

/// <summary>Follows a local render and saves its progress, so that the same command can go on from there.</summary>
internal sealed class ResumableJobKeeper(StateDatabase database, Action<long, long> progressed, Action<OutputFile> written)
    : SingleJobKeeper(progressed, written)
{
    public const string DatabaseName = "render.db";

    private readonly ProgressLedger _ledger = new(database);

    public override void Restore(Scheduler scheduler) => _ledger.Restore(scheduler);

    public override SavedProgress Load(NewJob job)
    {
        var sql = database.Begin();
        if (sql.StateOf(job.Id) is null)
        {
            sql.AddJob(job, TimeProvider.System.GetUtcNow());
        }
        else if (!sql.Texts("SELECT key FROM outputs WHERE job = $1", job.Id).TrueForAll(Path.Exists))
        {
            // Somebody has removed finished files since, so none is taken on trust.
            sql.Run("UPDATE jobs SET finished_files = '', tasks_done = 0 WHERE id = $1", job.Id);
            sql.Run("DELETE FROM outputs WHERE job = $1", job.Id);
        }

        return _ledger.Load(job.Id);
    }

    public override void PassChanged(string jobId, PassState pass) => _ledger.Note(jobId, pass.Folder, pass);

    public override void PassDropped(string jobId, string folder) => _ledger.Note(jobId, folder, null);

    public override void Joined(ScheduledJob job, JoinResult result, int? frame)
    {
        _ledger.Note(job, result);
        base.Joined(job, result, frame);
    }

    public override void Ended(ScheduledJob job, JobError? failure)
    {
        _ledger.Note(job);
        _ledger.Write([]);
        if (failure is null)
        {
            database.Begin().Run("DELETE FROM jobs WHERE id = $1", job.Id);
        }

        base.Ended(job, failure);
    }

    public override void Commit(Scheduler scheduler)
    {
        _ledger.Write(scheduler.Jobs);
        database.Save(scheduler.Cache);
        database.Commit();
        base.Commit(scheduler);
    }
}
