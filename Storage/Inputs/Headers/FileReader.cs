namespace RenderFarm.Storage.Inputs.Headers;

/// <summary>
/// Reads numbers and runs of bytes from a file. Going past its end throws <see cref="EndOfStreamException"/>.
/// </summary>
internal sealed class FileReader(Stream file)
{
    private readonly byte[] _buffer = new byte[1 << 14];
    private long _bufferStart;
    private int _buffered;

    public Stream File { get; } = file;

    public long Length { get; } = file.Length;

    public long Position { get; set; }

    public bool IsBigEndian { get; set; }

    public int Byte() => Ahead(1)[0];

    public int Short() => (int)Number(2);

    /// <summary>An unsigned number of up to eight bytes. One too large for the result is past any file's end.</summary>
    public long Number(int size)
    {
        var bytes = Ahead(size);
        var value = 0L;
        for (var index = 0; index < size; index++)
        {
            value = value << 8 | bytes[IsBigEndian ? index : size - 1 - index];
        }

        return value >= 0 ? value : throw new EndOfStreamException();
    }

    public long NumberAt(long position, int size)
    {
        Position = position;
        return Number(size);
    }

    /// <summary>The next few bytes, which last until the next read.</summary>
    public ReadOnlySpan<byte> Ahead(int count)
    {
        var bytes = Buffered(count)[..count];
        Position += count;
        return bytes;
    }

    /// <summary>At least the next byte, and as many more as are at hand. The position stays.</summary>
    public ReadOnlySpan<byte> Peek() => Buffered(1);

    public byte[] Bytes(long count)
    {
        Require(Position, count);
        var bytes = new byte[count];
        File.Position = Position;
        File.ReadExactly(bytes);
        Position += count;
        return bytes;
    }

    /// <summary>Throws unless a range is inside the file.</summary>
    public void Require(long start, long count)
    {
        if (start < 0 || count < 0 || count > Length - start)
        {
            throw new EndOfStreamException();
        }
    }

    private ReadOnlySpan<byte> Buffered(int least)
    {
        if (Position < _bufferStart || Position - _bufferStart > _buffered - least)
        {
            Require(Position, least);
            File.Position = _bufferStart = Position;
            _buffered = File.ReadAtLeast(_buffer, least);
        }

        return _buffer.AsSpan((int)(Position - _bufferStart).._buffered);
    }
}
