using RenderFarm.Algorithms.Graph;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Coordinator.State;
using RenderFarm.Coordinator.Watching;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Watching;

public sealed class WorkerBoardTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_worker_that_was_set_aside_can_be_admitted_at_once()
    {
        using var database = new StateDatabase(_folder.Path, "state.db");
        var farm = new SimulatedFarm();
        var (roster, board) = BoardOf(farm, database);
        for (var task = 0; task < 3; task++)
        {
            roster.Blame("w", farm.Time.GetUtcNow());
        }

        Assert.Equal("set-aside", Assert.Single(board.List()).State);
        Assert.Equal("ready", board.Apply("w", WorkerAction.Admit)?.State);
        Assert.Single(roster.Available(farm.Time.GetUtcNow()));
    }

    [Fact]
    public void A_drained_worker_stays_drained_through_a_restart_until_it_is_admitted()
    {
        Assert.Equal("ready", StateOnStart(WorkerAction.Drain));
        Assert.Equal("drained", StateOnStart(WorkerAction.Admit));
        Assert.Equal("ready", StateOnStart(WorkerAction.Admit));

        string StateOnStart(WorkerAction then)
        {
            using var database = new StateDatabase(_folder.Path, "state.db");
            var (_, board) = BoardOf(new SimulatedFarm(), database);
            var state = Assert.Single(board.List()).State;
            board.Apply("w", then);
            database.Commit();
            return state;
        }
    }

    private static (WorkerRoster, WorkerBoard) BoardOf(SimulatedFarm farm, StateDatabase database)
    {
        var scheduler = farm.Coordinator.Scheduler;
        var board = new WorkerBoard(database, scheduler.Workers, farm.Time);
        scheduler.Heard(new WorkerHeartbeat("w", 1, ContentKey.EngineVersion, 1, 256, WorkerCondition.Ready, []));
        return (scheduler.Workers, board);
    }
}
