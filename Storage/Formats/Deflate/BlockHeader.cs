namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>The start of a block with codes of its own: the lengths of their words, in a third code.</summary>
internal static class BlockHeader
{
    private const int LongestCode = 7;
    private const int RepeatLast = 16;
    private const int FewZeros = 17;
    private const int ManyZeros = 18;

    private static ReadOnlySpan<byte> Order => [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

    /// <param name="lengths">Those of the literal and length symbols, then those of the distances.</param>
    public static void Write(ref BitWriter writer, scoped ReadOnlySpan<byte> lengths, int literalSymbols)
    {
        Span<int> weights = stackalloc int[Order.Length];
        for (var at = 0; at < lengths.Length;)
        {
            weights[Next(lengths, ref at).Symbol]++;
        }

        Span<byte> ownLengths = stackalloc byte[Order.Length];
        HuffmanCode.ChooseLengths(weights, LongestCode, ownLengths);
        var code = new HuffmanCode(ownLengths, stackalloc byte[4 * Order.Length]);

        // Not the last block, and of type 2.
        writer.Write(0b100, 3);
        writer.Write((uint)(literalSymbols - 257), 5);
        writer.Write((uint)(lengths.Length - literalSymbols - 1), 5);
        writer.Write((uint)(Order.Length - 4), 4);
        foreach (var symbol in Order)
        {
            writer.Write(ownLengths[symbol], 3);
        }

        for (var at = 0; at < lengths.Length;)
        {
            var (symbol, extra, extraBits) = Next(lengths, ref at);
            writer.Write((uint)(extra << ownLengths[symbol] | code.Words[symbol]), ownLengths[symbol] + extraBits);
        }
    }

    private static (int Symbol, int Extra, int ExtraBits) Next(ReadOnlySpan<byte> lengths, ref int at)
    {
        var length = lengths[at];
        var most = Math.Min(length == 0 ? 138 : 6, lengths.Length - at);
        var same = 1;
        while (same < most && lengths[at + same] == length)
        {
            same++;
        }

        if (same < 3 || (length != 0 && (at == 0 || lengths[at - 1] != length)))
        {
            at++;
            return (length, 0, 0);
        }

        at += same;
        return length != 0 ? (RepeatLast, same - 3, 2)
            : same < 11 ? (FewZeros, same - 3, 3)
            : (ManyZeros, same - 11, 7);
    }
}
