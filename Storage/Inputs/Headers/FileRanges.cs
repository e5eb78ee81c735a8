namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>Ranges of a file, one after another. Several of these can take turns at one file.</summary>
internal sealed class FileRanges(Stream file, (long Start, long Length)[] ranges) : ReadOnlyStream
{
    private const int MostPieceBytes = 500_000;

    private Blob? _buffer;
    private int _range;
    private long _done;

    /// <summary>Whether the content marks its own end, so that a reader who wants more has met a fault.</summary>
    public bool EndsItself { get; init; }

    public override ReadOnlyMemory<byte> NextPiece()
    {
        for (; _range < ranges.Length; (_range, _done) = (_range + 1, 0))
        {
            var (start, length) = ranges[_range];
            if (_done < length)
            {
                _buffer ??= Blob.Rent((int)Math.Min(MostPieceBytes, ranges.Sum(range => range.Length)));
                var piece = _buffer.Memory[..(int)Math.Min(_buffer.Length, length - _done)];
                file.Position = start + _done;
                file.ReadExactly(piece.Span);
                _done += piece.Length;
                return piece;
            }
        }

        return EndsItself ? throw new EndOfStreamException() : default;
    }

    protected override void Dispose(bool disposing)
    {
        _buffer?.Dispose();
        _buffer = null;
        base.Dispose(disposing);
    }
}
