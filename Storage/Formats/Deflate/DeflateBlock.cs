using System.Numerics;
using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>One block with codes of its own (RFC 1951, 3.2.7), whose matches all have the same distance.</summary>
internal readonly ref struct DeflateBlock : IDisposable
{
    /// <summary>Short enough to stay in the second-level cache, and for its code to follow the picture.</summary>
    public const int MostBytes = 256 << 10;

    /// <summary>More than any header takes.</summary>
    public const int HeaderBytes = 512;

    private const int EndOfBlock = 256;
    private const int Symbols = 286;
    private const int DistanceSymbols = 30;
    private const int WideBytes = 2048;

    private readonly ReadOnlySpan<byte> _data;
    private readonly int _distance;
    private readonly Blob _memory;
    private readonly ReadOnlySpan<Run> _runs;
    private readonly Span<byte> _lengths;

    /// <summary>Finds the runs and chooses the code.</summary>
    public DeflateBlock(ReadOnlySpan<byte> data, int distance)
    {
        _data = data;
        _distance = distance;
        _memory = Blob.Rent(Runs.Most(data.Length) * Unsafe.SizeOf<Run>() + Symbols);
        _lengths = _memory.Bytes[^Symbols..];
        var runs = _memory.As<Run>();
        _runs = runs[..Runs.Find(data, distance, runs)];

        Span<int> weights = stackalloc int[Symbols];
        var bits = Weigh(weights) + (long)_runs.Length * (1 + DistanceCode(distance).ExtraBits);
        HuffmanCode.ChooseLengths(weights, BitWriter.LongestCode, _lengths);
        for (var symbol = 0; symbol < Symbols; symbol++)
        {
            bits += weights[symbol] * _lengths[symbol];
        }

        EstimatedBits = bits;
    }

    /// <summary>About what the block takes without its header.</summary>
    public long EstimatedBits { get; }

    /// <summary>Writes at most <see cref="HeaderBytes"/> and two bytes for each of the data's.</summary>
    public void Write(ref BitWriter writer)
    {
        // Two distances of one bit each make a complete code. Ours is the second, unless it is symbol 0.
        var distance = DistanceCode(_distance);
        Span<byte> lengths = stackalloc byte[Symbols + DistanceSymbols];
        lengths = lengths[..(Symbols + Math.Max(distance.Symbol, 1) + 1)];
        _lengths.CopyTo(lengths);
        lengths[Symbols] = 1;
        lengths[^1] = 1;
        BlockHeader.Write(ref writer, lengths, Symbols);

        var code = new HuffmanCode(_lengths, stackalloc byte[4 * Symbols]);
        var distanceWord = distance.Extra << 1 | Math.Min(distance.Symbol, 1);
        WriteSymbols(ref writer, code, (uint)distanceWord, 1 + distance.ExtraBits);
        writer.Write(code.Words[EndOfBlock], code.Lengths[EndOfBlock]);
    }

    public void Dispose() => _memory.Dispose();

    [MethodImpl(Lanes.Inline)]
    private static (int Symbol, int Extra, int ExtraBits) LengthCode(int length)
    {
        var beyond = length - 3;
        var extraBits = BitOperations.Log2((uint)beyond | 4) - 2;
        return length == Runs.Longest
            ? (Symbols - 1, 0, 0)
            : (EndOfBlock + 1 + 4 * extraBits + (beyond >> extraBits), beyond & ((1 << extraBits) - 1), extraBits);
    }

    private static (int Symbol, int Extra, int ExtraBits) DistanceCode(int distance)
    {
        var extraBits = BitOperations.Log2((uint)(distance - 1) | 2) - 1;
        return (2 * extraBits + ((distance - 1) >> extraBits), (distance - 1) & ((1 << extraBits) - 1), extraBits);
    }

    /// <summary>Counts the symbols, many literals by a sample, and gives the extra bits of the runs' lengths.</summary>
    [MethodImpl(Lanes.Kernel)]
    private int Weigh(scoped Span<int> weights)
    {
        var data = _data;
        var literals = data.Length;
        var extraBits = 0;
        foreach (var run in _runs)
        {
            var code = LengthCode(run.Length);
            weights[code.Symbol]++;
            extraBits += code.ExtraBits;
            literals -= run.Length;
        }

        // A step with no factor 2 or 3 visits every byte of a pixel alike.
        var step = 1 + 6 * (literals >> 15);
        var at = 0;
        for (var index = 0; index <= _runs.Length; index++)
        {
            var run = RunAt(index);
            for (; at < run.Start; at += step)
            {
                weights[data[at]] += step;
            }

            at += run.Length;
        }

        // A byte that the sample missed needs a word too.
        for (var symbol = 0; symbol < EndOfBlock && step > 1; symbol++)
        {
            weights[symbol]++;
        }

        weights[EndOfBlock] = 1;
        return extraBits;
    }

    [MethodImpl(Lanes.Kernel)]
    private void WriteSymbols(ref BitWriter writer, scoped HuffmanCode code, ulong distanceWord, int distanceBits)
    {
        Span<ulong> phrases = stackalloc ulong[WideBytes / 4];
        var at = 0;
        for (var index = 0; ; index++)
        {
            var run = RunAt(index);
            while (WideCoder.IsSupported && run.Start - at >= WideCoder.Width)
            {
                var length = Math.Min(WideBytes, (run.Start - at) & -WideCoder.Width);
                writer.WritePhrases(phrases[..WideCoder.Join(_data.Slice(at, length), code, phrases)]);
                at += length;
            }

            if (at < run.Start)
            {
                writer.WriteCoded(_data[at..run.Start], code.Lengths, code.Words);
            }

            if (index == _runs.Length)
            {
                return;
            }

            var (symbol, extra, extraBits) = LengthCode(run.Length);
            var word = (distanceWord << extraBits | (uint)extra) << code.Lengths[symbol] | code.Words[symbol];
            writer.Write(word, code.Lengths[symbol] + extraBits + distanceBits);
            at = run.Start + run.Length;
        }
    }

    /// <summary>After the last run comes an empty one, so that every literal lies before a run.</summary>
    [MethodImpl(Lanes.Inline)]
    private Run RunAt(int index) => index < _runs.Length ? _runs[index] : new Run(_data.Length, 0);
}
