using System.IO.Hashing;
using System.Text;

namespace RenderFarm.Algorithms.Graph;

/// <summary>Short names that derive from what a thing is, so that equal work has equal keys.</summary>
internal static class ContentKey
{
    /// <summary>Raise this when a job's pixels, or the bytes of a stage's blobs, change.</summary>
    public const int EngineVersion = 1;

    public static string Of(params ReadOnlySpan<object?> parts)
    {
        var text = new StringBuilder().Append(EngineVersion);
        foreach (var part in parts)
        {
            // The length keeps ("ab", "c") apart from ("a", "bc").
            var value = Convert.ToString(part, CultureInfo.InvariantCulture) ?? "";
            text.Append(' ').Append(value.Length).Append(':').Append(value);
        }

        return Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(text.ToString())));
    }

    /// <summary>Names how the nodes that have no key yet are wired, to each other and to those that have one.</summary>
    public static string OfWiring(Node root)
    {
        var ordinals = new Dictionary<Node, int>();
        var text = new StringBuilder(root.Key);
        foreach (var node in StageGraph.InputsFirst([root]).Where(node => node.Key.Length == 0))
        {
            ordinals[node] = ordinals.Count;
            foreach (var input in node.Inputs)
            {
                _ = input.Key.Length > 0 ? text.Append(input.Key) : text.Append(ordinals[input]);
                text.Append(' ');
            }

            text.Append(';');
        }

        return Of(text);
    }

    /// <summary>Gives a key and an origin to each node behind the root that has none yet.</summary>
    public static void Assign(Node root, string key, NodeOrigin origin)
    {
        var ordinal = 0;
        foreach (var node in StageGraph.InputsFirst([root]).Where(node => node.Key.Length == 0))
        {
            node.Key = Of(key, ordinal++);
            node.Origin = origin;
        }
    }
}
