namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// A piece of a job's computation: an <see cref="ImageNode"/>, computed where it is read, or a <see cref="Stage"/>,
/// computed by tasks of its own and stored. Threads share nodes, so a node keeps no state while it runs.
/// </summary>
/// <param name="inputs">Everything that the node may read.</param>
/// <param name="isAnimated">Whether the result depends on the frame.</param>
internal abstract class Node(IReadOnlyList<Node> inputs, bool isAnimated)
{
    public IReadOnlyList<Node> Inputs { get; } = inputs;

    public bool IsAnimated { get; } = isAnimated;

    /// <summary>Names the node's content: equal keys mean equal results, in any job.</summary>
    public string Key { get; set; } = "";

    /// <summary>The step or output that made the node, for messages.</summary>
    public NodeOrigin Origin { get; set; } = new("$", "");

    protected static bool AnyAnimated(IReadOnlyList<Node> nodes) => nodes.Any(node => node.IsAnimated);
}

/// <param name="Path">The JSON path of a step or an output.</param>
/// <param name="Operation">The operation's name, or the output's format.</param>
internal sealed record NodeOrigin(string Path, string Operation);
