using System.IO.Compression;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>A block's rows, decompressed several at a time: inflating is much faster into a large buffer.</summary>
/// <param name="content">Null for a block of zeros.</param>
internal sealed class BlockRows(Stream? content, int rowBytes, int rows) : IDisposable
{
    public const string Damaged = "it is damaged: its pixel data does not decompress";

    private const int BatchBytes = 250_000;

    private readonly Blob _batch = Blob.Rent(rowBytes * Math.Clamp(BatchBytes / rowBytes, 1, rows));
    private long _unread = (long)rows * rowBytes;
    private int _next;
    private int _end;

    public bool LeavesOpen { get; init; }

    /// <summary>The next row, which the caller may change.</summary>
    public Span<byte> Next()
    {
        if (_next == _end)
        {
            (_next, _end) = (0, (int)Math.Min(_batch.Length, _unread));
            _unread -= _end;
            Fill(_batch.Bytes[.._end]);
        }

        _next += rowBytes;
        return _batch.Bytes[(_next - rowBytes).._next];
    }

    public void SkipToEnd(long mostBytes)
    {
        try
        {
            for (var skipped = 0L; content?.Read(_batch.Bytes) is > 0 and var count;)
            {
                skipped += skipped < mostBytes ? count : throw new InvalidDataException();
            }
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw new InvalidDataException(Damaged);
        }
    }

    public void Dispose()
    {
        if (!LeavesOpen)
        {
            content?.Dispose();
        }

        _batch.Dispose();
    }

    /// <summary>
    /// The runtime reports a zlib header that asks for a dictionary by a hidden kind of <see cref="IOException"/>, which
    /// must not pass for a fault of the store.
    /// </summary>
    private static bool IsDamage(Exception fault) =>
        fault is InvalidDataException || fault.GetType().Namespace == typeof(ZLibStream).Namespace;

    private void Fill(Span<byte> batch)
    {
        if (content is null)
        {
            batch.Clear();
            return;
        }

        try
        {
            content.ReadExactly(batch);
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw new InvalidDataException(Damaged);
        }
    }
}
