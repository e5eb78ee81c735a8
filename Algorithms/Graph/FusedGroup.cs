namespace RenderFarm.Algorithms.Graph;

/// <summary>The image nodes that one task computes for the given roots, and how their borders add up.</summary>
internal sealed class FusedGroup
{
    private readonly Dictionary<ImageNode, Member> _members = [];

    /// <param name="running">The stage that the task belongs to. Other stages end the group.</param>
    public FusedGroup(IReadOnlyList<ImageNode> roots, Stage? running)
    {
        var inputsFirst = new List<ImageNode>();
        foreach (var root in roots)
        {
            Visit(root).Reach = 0;
        }

        Computed = inputsFirst;
        for (var index = inputsFirst.Count - 1; index >= 0; index--)
        {
            var node = inputsFirst[index];
            var reach = _members[node].Reach + node.Border;
            Cost += node.Cost;
            foreach (var input in node.Inputs.OfType<ImageNode>().Where(_ => reach is not null))
            {
                var member = _members[input];
                member.Reach = Math.Max(member.Reach ?? 0, reach ?? 0);
                Reach = Math.Max(Reach, reach ?? 0);
            }
        }

        Member Visit(ImageNode node)
        {
            if (!_members.TryGetValue(node, out var member))
            {
                _members[node] = member = new Member();
                if (node.Store is null || node.Store == running)
                {
                    foreach (var input in node.Inputs.OfType<ImageNode>())
                    {
                        Visit(input);
                    }

                    inputsFirst.Add(node);
                }
            }

            member.Readers++;
            return member;
        }
    }

    /// <summary>The nodes that are not read from the store, with inputs first.</summary>
    public IReadOnlyList<ImageNode> Computed { get; }

    /// <summary>The widest border that any node is read with. What lies behind a warp does not count.</summary>
    public int Reach { get; }

    /// <summary>The time for a pixel, in the units of <see cref="ImageNode.Cost"/>.</summary>
    public double Cost { get; }

    public bool IsShared(ImageNode node) => _members.TryGetValue(node, out var member) && member.Readers > 1;

    public int ReachOf(ImageNode node) => _members[node].Reach ?? 0;

    private sealed class Member
    {
        public int Readers { get; set; }

        public int? Reach { get; set; }
    }
}
