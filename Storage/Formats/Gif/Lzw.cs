using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Gif;

/// <summary>
/// GIF's compression of 8-bit indices: codes of 9 to 12 bits, each for a known string and one more byte.
/// </summary>
internal static class Lzw
{
    private const int ClearCode = 256;
    private const int EndCode = 257;
    private const int FirstCode = 258;
    private const int CodeBits = 12;
    private const int TableBits = 14;
    private const int MostBlockBytes = 255;

    /// <summary>
    /// A frame's image data: the size of an index, then the codes in counted blocks, then an empty block.
    /// </summary>
    public static Blob Compress(ReadOnlySpan<byte> indices)
    {
        using var buffer = Blob.Rent<byte>(indices.Length * 3L / 2 + indices.Length / 1024 + 32);
        var codes = buffer.Bytes[..WriteCodes(indices, buffer.Bytes)];
        var data = Blob.Rent(codes.Length + ScalarMath.DivideUp(codes.Length, MostBlockBytes) + 2);
        data.Bytes[0] = 8;
        for (var target = data.Bytes[1..]; !codes.IsEmpty; target = target[(1 + target[0])..])
        {
            target[0] = (byte)Math.Min(codes.Length, MostBlockBytes);
            codes[..target[0]].CopyTo(target[1..]);
            codes = codes[target[0]..];
        }

        data.Bytes[^1] = 0;
        return data;
    }

    [MethodImpl(Lanes.Kernel)]
    private static int WriteCodes(ReadOnlySpan<byte> indices, Span<byte> target)
    {
        // An entry is a string's prefix and last byte, above its code. Zero is free.
        Span<uint> table = stackalloc uint[1 << TableBits];
        var output = new CodeWriter(target);
        var next = FirstCode;
        output.Write(ClearCode, next);
        uint prefix = indices[0];
        foreach (var index in indices[1..])
        {
            var key = prefix << 8 | index;
            var slot = (int)(key * 0x9E3779B1u >> (32 - TableBits));
            while (table[slot] != 0 && table[slot] >> CodeBits != key)
            {
                slot = (slot + 1) & (table.Length - 1);
            }

            if (table[slot] != 0)
            {
                prefix = table[slot] & ((1 << CodeBits) - 1);
                continue;
            }

            output.Write(prefix, next);
            table[slot] = key << CodeBits | (uint)next++;
            prefix = index;
            if (next == 1 << CodeBits)
            {
                output.Write(ClearCode, next);
                table.Clear();
                next = FirstCode;
            }
        }

        // A decoder counts a new string after every code, the last one too.
        output.Write(prefix, next);
        output.Write(EndCode, next + 1);
        return output.Length;
    }

    private ref struct CodeWriter(Span<byte> target)
    {
        private readonly Span<byte> _target = target;
        private uint _pending;
        private int _pendingBits;
        private int _wholeBytes;

        public readonly int Length => _wholeBytes + (_pendingBits > 0 ? 1 : 0);

        /// <summary>Writes a code in as many bits as tell so many apart.</summary>
        [MethodImpl(Lanes.Inline)]
        public void Write(uint code, int codesKnown)
        {
            _pending |= code << _pendingBits;
            _pendingBits += BitOperations.Log2((uint)codesKnown - 1) + 1;
            BinaryPrimitives.WriteUInt32LittleEndian(_target[_wholeBytes..], _pending);
            _wholeBytes += _pendingBits >> 3;
            _pending >>= _pendingBits & ~7;
            _pendingBits &= 7;
        }
    }
}
