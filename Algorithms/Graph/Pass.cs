using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// One run of a stage: tasks that can go in any order, once every pass that it needs is whole.
/// </summary>
/// <param name="Frame">The frame that it belongs to; 0 where that does not matter.</param>
/// <param name="Round">Which of the stage's runs for that frame.</param>
internal sealed record Pass(Stage Stage, int Frame, int Round)
{
    public long Parts => Stage.Parts(this);

    public TaskId Task(long part) => new(Stage.Key, Frame, Round, part);

    /// <summary>The passes whose blobs this one's tasks may read.</summary>
    public IReadOnlyList<Pass> Needs()
    {
        var needs = new PassNeeds();
        Stage.AddNeeds(this, needs);
        return needs.Passes;
    }
}
