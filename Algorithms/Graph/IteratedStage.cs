namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// An image that evolves in rounds. Each task reads its tile of the round before, with a border, and stores the next.
/// A border of k radii buys k iterations a round. Override <see cref="Stage.ResultFor"/> to name a frame's last round.
/// </summary>
internal abstract class IteratedStage(ImageShape shape, IReadOnlyList<Node> inputs, bool isAnimated)
    : TiledStage(shape, inputs, isAnimated)
{
    public override string Kind => "iterated";

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        base.AddNeeds(pass, needs);
        if (Previous(pass) is { } previous)
        {
            needs.Add(previous);
        }
    }

    public override void Run(StageTask task) => Advance(task, Grid[task.Part], Previous(task.Pass));

    /// <summary>The pass that this one continues, or null for the first.</summary>
    protected virtual Pass? Previous(Pass pass) => pass.Round > 0 ? pass with { Round = pass.Round - 1 } : null;

    /// <summary>Stores the area's next state with <see cref="TiledStage.WriteTile"/>.</summary>
    protected abstract void Advance(StageTask task, Rect area, Pass? previous);
}
