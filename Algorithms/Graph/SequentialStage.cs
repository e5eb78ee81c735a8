namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// State that cannot be split: a chain of single tasks, each of which continues from the checkpoint of the one before.
/// Override <see cref="Stage.ResultFor"/> to name the link that holds a frame.
/// </summary>
internal abstract class SequentialStage(IReadOnlyList<Node> inputs, bool isAnimated) : Stage(inputs, isAnimated)
{
    /// <summary>The slot of each link's checkpoint. Higher slots are free for what readers want.</summary>
    public const int Checkpoint = 0;

    public override string Kind => "sequential";

    public sealed override long Parts(Pass pass) => 1;

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        base.AddNeeds(pass, needs);
        if (pass.Round > 0)
        {
            needs.Add(pass with { Round = pass.Round - 1 });
        }
    }

    public sealed override void Run(StageTask task)
    {
        var pass = task.Pass;
        using var last = pass.Round > 0 ? task.Blobs.Read(pass with { Round = pass.Round - 1 }, 0, Checkpoint) : null;
        task.Write(Checkpoint, Advance(task, last));
    }

    /// <summary>The next checkpoint, from the last, which is null for the first link.</summary>
    protected abstract Blob Advance(StageTask task, Blob? last);
}
