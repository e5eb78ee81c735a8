using System.Runtime.InteropServices;

namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>A canonical prefix code (RFC 1951, 3.2.2), in memory that the caller gives.</summary>
internal readonly ref struct HuffmanCode
{
    private const int SymbolBits = 9;

    /// <param name="lengths">As <see cref="ChooseLengths"/> gives them.</param>
    /// <param name="memory">Four bytes for each symbol.</param>
    public HuffmanCode(ReadOnlySpan<byte> lengths, Span<byte> memory)
    {
        var halves = memory[..(2 * lengths.Length)];
        var words = MemoryMarshal.Cast<byte, ushort>(memory[halves.Length..]);
        AssignWords(lengths, words);
        for (var symbol = 0; symbol < lengths.Length; symbol++)
        {
            halves[symbol] = (byte)words[symbol];
            halves[lengths.Length + symbol] = (byte)(words[symbol] >> 8);
        }

        Lengths = lengths;
        Words = words;
        LowBytes = halves[..lengths.Length];
        HighBytes = halves[lengths.Length..];
    }

    /// <summary>The bits in each symbol's word, or 0 where it has none.</summary>
    public ReadOnlySpan<byte> Lengths { get; }

    /// <summary>Each symbol's word, with its first bit lowest.</summary>
    public ReadOnlySpan<ushort> Words { get; }

    /// <summary>With <see cref="HighBytes"/>, the words as tables that a byte shuffle can read.</summary>
    public ReadOnlySpan<byte> LowBytes { get; }

    public ReadOnlySpan<byte> HighBytes { get; }

    /// <summary>A complete code for the symbols that have weight, with no word longer than the limit.</summary>
    /// <param name="weights">At most 512, each under 2^22.</param>
    public static void ChooseLengths(ReadOnlySpan<int> weights, int limit, Span<byte> lengths)
    {
        Span<int> leaves = stackalloc int[weights.Length];
        var used = 0;
        for (var symbol = 0; symbol < weights.Length; symbol++)
        {
            leaves[used] = weights[symbol] << SymbolBits | symbol;
            used += weights[symbol] > 0 ? 1 : 0;
        }

        lengths.Clear();
        if (used < 2)
        {
            // A complete code has at least two words.
            lengths[0] = 1;
            lengths[used == 0 ? 1 : Math.Max(1, SymbolOf(leaves[0]))] = 1;
            return;
        }

        leaves = leaves[..used];
        leaves.Sort();
        Span<int> perLength = stackalloc int[limit + 1];
        CountDepths(leaves, perLength);
        Complete(perLength);

        var length = limit;
        foreach (var leaf in leaves)
        {
            while (perLength[length] == 0)
            {
                length--;
            }

            perLength[length]--;
            lengths[SymbolOf(leaf)] = (byte)length;
        }
    }

    private static int SymbolOf(int leaf) => leaf & ((1 << SymbolBits) - 1);

    /// <summary>Builds Huffman's tree, and counts its leaves by depth. The last count takes any deeper.</summary>
    private static void CountDepths(ReadOnlySpan<int> leaves, Span<int> perLength)
    {
        // Branches are made in order of weight, so the lightest node is the next leaf or the next branch.
        var root = 2 * leaves.Length - 2;
        Span<int> weights = stackalloc int[root + 1];
        Span<int> parents = stackalloc int[root + 1];
        for (var index = 0; index < leaves.Length; index++)
        {
            weights[index] = leaves[index] >> SymbolBits;
        }

        var (leaf, branch) = (0, leaves.Length);
        for (var made = leaves.Length; made <= root; made++)
        {
            for (var side = 0; side < 2; side++)
            {
                var takesLeaf = leaf < leaves.Length && (branch == made || weights[leaf] <= weights[branch]);
                var child = takesLeaf ? leaf++ : branch++;
                weights[made] += weights[child];
                parents[child] = made;
            }
        }

        var depths = weights;
        depths[root] = 0;
        for (var node = root - 1; node >= 0; node--)
        {
            depths[node] = depths[parents[node]] + 1;
        }

        foreach (var depth in depths[..leaves.Length])
        {
            perLength[Math.Min(depth, perLength.Length - 1)]++;
        }
    }

    /// <summary>Leaves that were lifted to the limit overfill the tree. Each round finds one of them a place.</summary>
    private static void Complete(Span<int> perLength)
    {
        var limit = perLength.Length - 1;
        var excess = -(1 << limit);
        for (var length = 1; length <= limit; length++)
        {
            excess += perLength[length] << (limit - length);
        }

        for (; excess > 0; excess--)
        {
            // The deepest leaf that can move down does so, and a lifted leaf becomes its sibling.
            var deepest = limit - 1;
            while (perLength[deepest] == 0)
            {
                deepest--;
            }

            perLength[deepest]--;
            perLength[deepest + 1] += 2;
            perLength[limit]--;
        }
    }

    private static void AssignWords(ReadOnlySpan<byte> lengths, Span<ushort> words)
    {
        Span<int> next = stackalloc int[16];
        foreach (var length in lengths)
        {
            next[length]++;
        }

        for (int length = 1, first = 0; length < next.Length; length++)
        {
            (next[length], first) = (first, (first + next[length]) << 1);
        }

        for (var symbol = 0; symbol < lengths.Length; symbol++)
        {
            words[symbol] = (ushort)(Reverse(next[lengths[symbol]]++) >> (16 - lengths[symbol]));
        }
    }

    private static int Reverse(int word)
    {
        word = (word & 0x5555) << 1 | (word >> 1 & 0x5555);
        word = (word & 0x3333) << 2 | (word >> 2 & 0x3333);
        word = (word & 0x0F0F) << 4 | (word >> 4 & 0x0F0F);
        return (word & 0xFF) << 8 | word >> 8;
    }
}
