using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;

namespace RenderFarm.Benchmarks.Calibration;

/// <summary>Commits to a real database what a farm's coordinator does: progress, files, and an event a frame.</summary>
internal sealed class StateKeeper : SingleJobKeeper
{
    private readonly StateDatabase _database;
    private readonly ProgressLedger _ledger;
    private readonly Outbox _outbox;

    public StateKeeper(StateDatabase database, NewJob job)
        : base((_, _) => { }, _ => { })
    {
        (_database, _ledger, _outbox) = (database, new ProgressLedger(database), new Outbox(database, hasBroker: true));
        database.Begin(mustSurvivePowerCut: false).AddJob(job, TimeProvider.System.GetUtcNow());
        database.Commit();

        // Only processor time is counted, so waiting for the disk at checkpoints would merely slow the benchmark.
        database.Sql.RunScript("PRAGMA synchronous = OFF");
    }

    public override void PassChanged(string jobId, PassState pass) => _ledger.Note(jobId, pass.Folder, pass);

    public override void PassDropped(string jobId, string folder) => _ledger.Note(jobId, folder, null);

    public override void Joined(ScheduledJob job, JoinResult result, int? frame)
    {
        _ledger.Note(job, result);
        if (frame is { } whole)
        {
            _outbox.FrameCompleted(job.Id, whole);
        }
    }

    public override void Commit(Scheduler scheduler)
    {
        _ledger.Write(scheduler.Jobs);
        _database.Commit();
    }
}
