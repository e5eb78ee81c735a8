using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Deflate;

/// <summary>Writes bits from the lowest up, as Deflate orders them. The target needs eight bytes to spare.</summary>
internal ref struct BitWriter
{
    /// <summary>Four codes of this length fit one 64-bit word beside seven waiting bits.</summary>
    public const int LongestCode = 14;

    private readonly Span<byte> _target;
    private int _at;
    private int _count;
    private ulong _waiting;

    /// <summary>Carries on after the first <paramref name="position"/> bits of the target.</summary>
    public BitWriter(Span<byte> target, long position)
    {
        _target = target;
        _at = (int)(position >> 3);
        _count = (int)(position & 7);
        _waiting = target[_at] & ((1UL << _count) - 1);
    }

    public readonly long Position => 8L * _at + _count;

    [MethodImpl(Lanes.Inline)]
    public void Write(ulong bits, int count)
    {
        _waiting |= bits << _count;
        _count += count;
        BinaryPrimitives.WriteUInt64LittleEndian(_target[_at..], _waiting);
        _at += _count >> 3;
        _waiting >>= _count & ~7;
        _count &= 7;
    }

    /// <summary>Fills the current byte with zeros, then copies the bytes.</summary>
    public void WriteAligned(scoped ReadOnlySpan<byte> bytes)
    {
        Write(0, -_count & 7);
        bytes.CopyTo(_target[_at..]);
        _at += bytes.Length;
    }

    /// <summary>Writes what <see cref="WideCoder.Join"/> made.</summary>
    [MethodImpl(Lanes.Kernel)]
    public unsafe void WritePhrases(scoped ReadOnlySpan<ulong> phrases)
    {
        fixed (byte* target = _target.Slice(_at, 7 * phrases.Length + sizeof(ulong)))
        {
            var to = target;
            var waiting = _waiting;
            var count = _count;
            foreach (var phrase in phrases)
            {
                Put(phrase >> 8, (byte)phrase, ref to, ref waiting, ref count);
            }

            (_at, _waiting, _count) = (_at + (int)(to - target), waiting, count);
        }
    }

    /// <summary>Writes each byte as its word of a <see cref="HuffmanCode"/>.</summary>
    [MethodImpl(Lanes.Kernel)]
    public unsafe void WriteCoded(
        scoped ReadOnlySpan<byte> data, scoped ReadOnlySpan<byte> codeLengths, scoped ReadOnlySpan<ushort> codeWords)
    {
        fixed (byte* first = data, target = _target.Slice(_at, 2 * data.Length + sizeof(ulong)))
        fixed (byte* lengths = codeLengths[..256])
        fixed (ushort* words = codeWords[..256])
        {
            var from = first;
            var to = target;
            var waiting = _waiting;
            var count = _count;
            for (var last = first + (data.Length & ~3); from < last; from += 4)
            {
                // The four are joined apart from the waiting bits, so that rounds overlap in the processor.
                nuint symbol = from[0];
                ulong bits = words[symbol];
                int length = lengths[symbol];
                symbol = from[1];
                bits |= (ulong)words[symbol] << length;
                length += lengths[symbol];
                symbol = from[2];
                bits |= (ulong)words[symbol] << length;
                length += lengths[symbol];
                symbol = from[3];
                bits |= (ulong)words[symbol] << length;
                length += lengths[symbol];
                Put(bits, length, ref to, ref waiting, ref count);
            }

            for (var end = first + data.Length; from < end; from++)
            {
                Put(words[*from], lengths[*from], ref to, ref waiting, ref count);
            }

            (_at, _waiting, _count) = (_at + (int)(to - target), waiting, count);
        }
    }

    /// <summary>As <see cref="Write"/>, with no bounds check and on state that a loop keeps in registers.</summary>
    [MethodImpl(Lanes.Inline)]
    private static unsafe void Put(ulong bits, int length, ref byte* to, ref ulong waiting, ref int count)
    {
        waiting |= bits << count;
        count += length;
        Unsafe.WriteUnaligned(to, waiting);
        to += (uint)count >> 3;
        waiting >>= count & ~7;
        count &= 7;
    }
}
