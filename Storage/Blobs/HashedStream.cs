using System.Security.Cryptography;

namespace RenderFarm.Storage.Blobs;

/// <summary>
/// A new file that finds its SHA-256 while it is written. One file's hash cannot be shared among cores, but it can have
/// a core beside the one that copies: each large write is hashed while the writer fetches the next. A format that goes
/// back to fill in its header spoils that, and its file is read again once whole.
/// </summary>
/// <param name="file">Empty, and seekable. It is disposed with this.</param>
internal sealed class HashedStream(Stream file) : Stream
{
    /// <summary>Anything shorter is hashed sooner than another thread wakes.</summary>
    private const int FewestBytesHandedOver = 1 << 16;

    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private Task _hashing = Task.CompletedTask;
    private long _hashed;

    /// <summary>Whether every write so far began where the one before it ended.</summary>
    public bool IsInOrder { get; private set; } = true;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => file.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    /// <summary>The record of the whole file. Nothing may be written after this.</summary>
    public OutputFile Describe(string key, string path)
    {
        _hashing.Wait();
        if (!IsInOrder || _hashed != file.Length)
        {
            _hash.GetHashAndReset();
            file.Position = 0;
            using var buffer = Blob.Rent(1 << 18);
            while (file.Read(buffer.Bytes) is > 0 and var count)
            {
                _hash.AppendData(buffer.Bytes[..count]);
            }
        }

        var sha256 = Convert.ToHexStringLower(_hash.GetCurrentHash());
        return new OutputFile { Path = path, Key = key, Bytes = file.Length, Sha256 = sha256 };
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var follows = IsInOrder && file.Position == _hashed;

        // A write that fails may have left some of its bytes.
        IsInOrder = false;
        file.Write(buffer);
        if (follows)
        {
            Hash(buffer);
            IsInOrder = true;
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer) => file.Read(buffer);

    public override int Read(byte[] buffer, int offset, int count) => file.Read(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void SetLength(long value)
    {
        IsInOrder = false;
        file.SetLength(value);
    }

    public override void Flush() => file.Flush();

    protected override void Dispose(bool disposing)
    {
        _hashing.Wait();
        _hash.Dispose();
        file.Dispose();
        base.Dispose(disposing);
    }

    private void Hash(ReadOnlySpan<byte> bytes)
    {
        _hashed += bytes.Length;
        if (bytes.Length < FewestBytesHandedOver)
        {
            _hashing.Wait();
            _hash.AppendData(bytes);
            return;
        }

        var copy = Blob.Copy(bytes);
        _hashing.Wait();
        _hashing = Task.Run(() =>
        {
            using (copy)
            {
                _hash.AppendData(copy.Bytes);
            }
        });
    }
}
