using Amazon.S3.Model;

namespace RenderFarm.Storage.Blobs.S3;

/// <summary>
/// Reads an object by ranges. The range doubles while reading is sequential, so a download takes few requests and a
/// seek fetches little.
/// </summary>
/// <param name="version">The object's entity tag when it was opened.</param>
internal sealed class S3ReadStream(S3Bucket bucket, string name, long length, string version) : Stream
{
    private const int SmallestRange = 64 << 10;
    private const int LargestRange = 4 << 20;

    private byte[] _buffer = [];
    private long _start;
    private int _count;
    private long _position;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position
    {
        get => _position;
        set => _position = value >= 0 ? value : throw new IOException("A seek went before the start of the file.");
    }

    private bool MustFetch => _position < length && (_position < _start || _position >= _start + _count);

    public override long Seek(long offset, SeekOrigin origin) => Position = origin switch
    {
        SeekOrigin.Begin => offset,
        SeekOrigin.Current => _position + offset,
        _ => length + offset,
    };

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (MustFetch)
        {
            FetchAsync(CancellationToken.None).GetAwaiter().GetResult();
        }

        return Take(buffer);
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (MustFetch)
        {
            await FetchAsync(cancellationToken).ConfigureAwait(false);
        }

        return Take(buffer.Span);
    }

    public override void Flush()
    {
        // Nothing is written.
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private int Take(Span<byte> destination)
    {
        if (_position >= length)
        {
            return 0;
        }

        var offset = (int)(_position - _start);
        var count = Math.Min(destination.Length, _count - offset);
        _buffer.AsSpan(offset, count).CopyTo(destination);
        _position += count;
        return count;
    }

    private async Task FetchAsync(CancellationToken cancellation)
    {
        var wanted = _position == _start + _count ? Math.Clamp(2 * _count, SmallestRange, LargestRange) : SmallestRange;
        var count = (int)Math.Min(wanted, length - _position);
        _buffer = _buffer.Length < count ? new byte[count] : _buffer;
        (_start, _count) = (_position, 0);
        var request = new GetObjectRequest
        {
            BucketName = bucket.Name,
            Key = name,
            ByteRange = new ByteRange(_start, _start + count - 1),
        };
        var isSame = await bucket.CallAsync(
            async (s3, stop) =>
            {
                using var response = await s3.GetObjectAsync(request, stop).ConfigureAwait(false);
                if (response.ETag != version || response.ContentLength != count)
                {
                    return false;
                }

                await response.ResponseStream.ReadExactlyAsync(_buffer.AsMemory(0, count), stop).ConfigureAwait(false);
                return true;
            },
            count,
            cancellation).ConfigureAwait(false);
        _count = isSame ? count : throw new IOException($"'{name}' changed while it was being read.");
    }
}
