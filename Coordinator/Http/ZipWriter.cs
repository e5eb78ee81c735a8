using System.Buffers;
using System.IO.Hashing;
using System.Text;
using Microsoft.AspNetCore.WebUtilities;

namespace RenderFarm.Coordinator.Http;

/// <summary>
/// Writes a zip of files as they are, to a stream that cannot seek, with Zip64 where a size or a count needs it. The
/// runtime's writer keeps an object for each file; here the directory spills to a temporary file.
/// </summary>
/// <param name="time">Given to every file.</param>
internal sealed class ZipWriter(Stream target, DateTime time) : IAsyncDisposable
{
    private const ushort PlainVersion = 20;
    private const ushort Zip64Version = 45;

    /// <summary>The checksum follows the content, and the name is UTF-8.</summary>
    private const ushort Flags = 1 << 3 | 1 << 11;

    /// <summary>Made on Unix, as a plain file that all may read. Names from DOS would be taken for its code page.</summary>
    private const ushort MadeBy = 3 << 8 | Zip64Version;
    private const uint Attributes = 0x81A4u << 16;

    private readonly FileBufferingWriteStream _directory = new(memoryThreshold: 1 << 20);
    private readonly MemoryStream _record = new();
    private long _position;
    private long _files;

    private uint DosTime => (uint)((time.Year - 1980) << 25 | time.Month << 21 | time.Day << 16
        | time.Hour << 11 | time.Minute << 5 | time.Second / 2);

    public async Task AddAsync(string path, Stream content, CancellationToken cancellation)
    {
        var entry = new Entry(Encoding.UTF8.GetBytes(path), content.Length, _position);
        await SendAsync(Record(record => WriteLocalHeader(record, entry)), cancellation);
        var checksum = await CopyAsync(content, entry.Bytes, cancellation);
        await SendAsync(Record(record => WriteDescriptor(record, entry, checksum)), cancellation);
        await _directory.WriteAsync(Record(record => WriteDirectoryEntry(record, entry, checksum)), cancellation);
        _files++;
    }

    public async Task FinishAsync(CancellationToken cancellation)
    {
        var bytes = _directory.Length;
        await _directory.DrainBufferAsync(target, cancellation);
        await target.WriteAsync(Record(record => WriteEnd(record, bytes)), cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await _directory.DisposeAsync();
        await _record.DisposeAsync();
    }

    /// <summary>A field of all ones says that the value is in the Zip64 record.</summary>
    private static uint Narrow(long value) => (uint)Math.Min(value, uint.MaxValue);

    private static void WriteZip64Field(BinaryWriter record, long[] values)
    {
        if (values.Length > 0)
        {
            record.Write((ushort)1);
            record.Write((ushort)(sizeof(long) * values.Length));
            Array.ForEach(values, record.Write);
        }
    }

    private static void WriteDescriptor(BinaryWriter record, Entry entry, uint checksum)
    {
        record.Write("PK\x07\x08"u8);
        record.Write(checksum);
        var size = BitConverter.GetBytes(entry.Bytes).AsSpan(0, entry.IsLarge ? sizeof(long) : sizeof(uint));
        record.Write(size);
        record.Write(size);
    }

    private void WriteLocalHeader(BinaryWriter record, Entry entry)
    {
        record.Write("PK\x03\x04"u8);
        WriteSharedFields(record, entry, 0, entry.LargeSizes);
        record.Write(entry.Name);
        WriteZip64Field(record, entry.LargeSizes);
    }

    private void WriteDirectoryEntry(BinaryWriter record, Entry entry, uint checksum)
    {
        long[] large = entry.Offset >= uint.MaxValue ? [.. entry.LargeSizes, entry.Offset] : entry.LargeSizes;
        record.Write("PK\x01\x02"u8);
        record.Write(MadeBy);
        WriteSharedFields(record, entry, checksum, large);

        // No comment, the first disk, and not text.
        record.Write(stackalloc byte[6]);
        record.Write(Attributes);
        record.Write(Narrow(entry.Offset));
        record.Write(entry.Name);
        WriteZip64Field(record, large);
    }

    private void WriteSharedFields(BinaryWriter record, Entry entry, uint checksum, long[] large)
    {
        const ushort Uncompressed = 0;
        record.Write(large.Length > 0 ? Zip64Version : PlainVersion);
        record.Write(Flags);
        record.Write(Uncompressed);
        record.Write(DosTime);
        record.Write(checksum);
        record.Write(Narrow(entry.Bytes));
        record.Write(Narrow(entry.Bytes));
        record.Write((ushort)entry.Name.Length);
        record.Write((ushort)(large.Length > 0 ? 4 + sizeof(long) * large.Length : 0));
    }

    private void WriteEnd(BinaryWriter record, long directoryBytes)
    {
        if (_files >= ushort.MaxValue || _position + directoryBytes >= uint.MaxValue)
        {
            const long RestOfRecord = 44;
            const long FirstDisk = 0;
            record.Write("PK\x06\x06"u8);
            record.Write(RestOfRecord);
            record.Write(MadeBy);
            record.Write(Zip64Version);
            Array.ForEach([FirstDisk, _files, _files, directoryBytes, _position], record.Write);

            // Where that record is: on the first of one disk.
            record.Write("PK\x06\x07"u8);
            record.Write(0);
            record.Write(_position + directoryBytes);
            record.Write(1);
        }

        var files = (ushort)Math.Min(_files, ushort.MaxValue);
        record.Write("PK\x05\x06"u8);
        record.Write(0);
        record.Write(files);
        record.Write(files);
        record.Write(Narrow(directoryBytes));
        record.Write(Narrow(_position));
        record.Write((ushort)0);
    }

    /// <summary>The bytes of one record, until the next is made.</summary>
    private ReadOnlyMemory<byte> Record(Action<BinaryWriter> write)
    {
        _record.SetLength(0);
        using var writer = new BinaryWriter(_record, Encoding.UTF8, leaveOpen: true);
        write(writer);
        return _record.GetBuffer().AsMemory(0, (int)_record.Length);
    }

    private ValueTask SendAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        _position += bytes.Length;
        return target.WriteAsync(bytes, cancellation);
    }

    /// <summary>Returns the content's checksum.</summary>
    private async Task<uint> CopyAsync(Stream content, long bytes, CancellationToken cancellation)
    {
        var checksum = new Crc32();
        using var buffer = MemoryPool<byte>.Shared.Rent(1 << 18);
        for (var left = bytes; left > 0; left -= buffer.Memory.Length)
        {
            var chunk = buffer.Memory[..(int)Math.Min(left, buffer.Memory.Length)];
            await content.ReadExactlyAsync(chunk, cancellation);
            checksum.Append(chunk.Span);
            await SendAsync(chunk, cancellation);
        }

        return checksum.GetCurrentHashAsUInt32();
    }

    private sealed record Entry(byte[] Name, long Bytes, long Offset)
    {
        public bool IsLarge => Bytes >= uint.MaxValue;

        /// <summary>Its size before and after compression, where those need Zip64.</summary>
        public long[] LargeSizes => IsLarge ? [Bytes, Bytes] : [];
    }
}
