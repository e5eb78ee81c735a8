using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>
/// TIFF's LZW, from one clear code to the next at a time. Table entry n is what the nth code gave and one byte more, so
/// the output so far is the table.
/// </summary>
internal sealed class LzwStream(FileRanges stored) : ReadOnlyStream
{
    private const int Clear = 256;
    private const int End = 257;
    private const int FirstEntry = 258;

    /// <summary>The table's size, and some slack for writers that clear it late.</summary>
    private const int MostCodes = 5120;

    private readonly Blob _starts = Blob.Rent<int>(MostCodes + 1);
    private Blob _output = Blob.Rent(60_000);
    private ReadOnlyMemory<byte> _input;
    private uint _bits;
    private int _bitCount;
    private bool _hasEnded;
    private bool _isDisposed;

    [MethodImpl(Lanes.Kernel)]
    public override ReadOnlyMemory<byte> NextPiece()
    {
        var starts = _starts.As<int>();
        var output = _output.Bytes;
        var input = _input.Span;
        var (bits, bitCount, used, length) = (_bits, _bitCount, 0, 0);
        for (var codes = 0; !_hasEnded; codes++)
        {
            var entries = FirstEntry + codes;
            var width = entries < 512 ? 9 : entries < 1024 ? 10 : entries < 2048 ? 11 : 12;
            for (; bitCount < width; bitCount += 8)
            {
                if (used == input.Length)
                {
                    _input = stored.NextPiece();
                    input = _input.Span;
                    used = 0;
                    if (input.IsEmpty)
                    {
                        _hasEnded = true;
                        return _output.Memory[..length];
                    }
                }

                bits = bits << 8 | input[used++];
            }

            bitCount -= width;
            var code = (int)(bits >> bitCount) & ((1 << width) - 1);
            if (code is Clear or End)
            {
                (_hasEnded, codes) = (code == End, -1);
                if (length > 0)
                {
                    break;
                }

                continue;
            }

            if (codes == MostCodes || code - FirstEntry >= codes)
            {
                throw new InvalidDataException();
            }

            if (length + MostCodes + Vector128<byte>.Count > output.Length)
            {
                output = Grow();
            }

            starts[codes] = length;
            if (code < Clear)
            {
                output[length++] = (byte)code;
                continue;
            }

            // The last byte goes alone, since it may be the first that this copy writes.
            var (from, to) = (starts[code - FirstEntry], starts[code - FirstEntry + 1]);
            if (to - from <= Vector128<byte>.Count)
            {
                Vector128.Create<byte>(output[from..]).CopyTo(output[length..]);
            }
            else
            {
                output[from..to].CopyTo(output[length..]);
            }

            length += to - from;
            output[length++] = output[to];
        }

        (_bits, _bitCount, _input) = (bits, bitCount, _input[used..]);
        return _output.Memory[..length];
    }

    protected override void Dispose(bool disposing)
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            stored.Dispose();
            _starts.Dispose();
            _output.Dispose();
        }

        base.Dispose(disposing);
    }

    private Span<byte> Grow()
    {
        using var full = _output;
        _output = Blob.Rent(2 * full.Length);
        full.Bytes.CopyTo(_output.Bytes);
        return _output.Bytes;
    }
}
