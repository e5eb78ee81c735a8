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

    /// <summary>Writes each byte as its code. Most of an image's encoding time is spent here.</summary>
    [MethodImpl(Lanes.Kernel)]
    public unsafe void WriteCoded(scoped ReadOnlySpan<byte> data, scoped HuffmanCode code)
    {
        fixed (byte* first = data, target = _target.Slice(_at, 2 * data.Length + sizeof(ulong)))
        fixed (byte* lengths = code.Lengths[..256])
        fixed (ushort* words = code.Words[..256])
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

                waiting |= bits << count;
                count += length;
                Unsafe.WriteUnaligned(to, waiting);
                to += (uint)count >> 3;
                waiting >>= count & ~7;
                count &= 7;
            }

            for (var end = first + data.Length; from < end; from++)
            {
                waiting |= (ulong)words[*from] << count;
                count += lengths[*from];
            }

            Unsafe.WriteUnaligned(to, waiting);
            _at += (int)(to - target) + (count >> 3);
            _waiting = waiting >> (count & ~7);
            _count = count & 7;
        }
    }
}
