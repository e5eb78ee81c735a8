namespace RenderFarm.Algorithms.Graph;

/// <summary>Collects the passes that a task reads, looking through fused nodes to the stages behind them.</summary>
internal sealed class PassNeeds
{
    private readonly List<Pass> _passes = [];
    private readonly HashSet<Visit> _visited = [];

    public IReadOnlyList<Pass> Passes => _passes;

    /// <summary>What it takes to read a node at a frame.</summary>
    public static IReadOnlyList<Pass> Of(Node node, int frame)
    {
        var needs = new PassNeeds();
        needs.Add(node, frame);
        return needs.Passes;
    }

    public void Add(Pass pass)
    {
        if (!_passes.Contains(pass))
        {
            _passes.Add(pass);
        }
    }

    /// <summary>Adds what it takes to read a node at a frame.</summary>
    public void Add(Node node, int frame)
    {
        if ((node as Stage ?? (node as ImageNode)?.Store) is { } stage)
        {
            Add(stage.ResultFor(frame));
        }
        else if (_visited.Add(new Visit(node, frame)))
        {
            AddInputsOf(node, frame);
        }
    }

    public void AddInputsOf(Node node, int frame)
    {
        foreach (var input in node.Inputs)
        {
            Add(input, frame);
        }
    }

    private sealed record Visit(Node Node, int Frame);
}
