using System.Buffers;
using System.Runtime.InteropServices;

namespace RenderFarm.Algorithms.Images;

/// <summary>
/// Pooled bytes with counted owners, so that pixels pass from kernel to store to file with no copy and no garbage.
/// Each owner disposes once. A blob that has been shared is not written to again.
/// </summary>
internal sealed class Blob : IDisposable
{
    private const int CacheLine = 64;

    private readonly int _start;
    private byte[] _array;
    private int _owners = 1;

    private unsafe Blob(int length)
    {
        _array = ArrayPool<byte>.Shared.Rent(checked(length + CacheLine));
        Length = length;

        // Large arrays do not move. A small one that does loses only the speed of aligned loads.
        _start = (int)(-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_array)) & (CacheLine - 1));
    }

    public int Length { get; private set; }

    /// <summary>The memory that this blob holds, for budgets.</summary>
    public int Capacity => _array.Length;

    public Span<byte> Bytes => _array.AsSpan(_start, Length);

    public Memory<byte> Memory => _array.AsMemory(_start, Length);

    /// <summary>A blob whose bytes are whatever the last owner left.</summary>
    public static Blob Rent(int length) => new(length);

    public static Blob Rent<T>(long count)
        where T : unmanaged => new(checked((int)(count * Unsafe.SizeOf<T>())));

    public static Blob Copy<T>(ReadOnlySpan<T> content)
        where T : unmanaged
    {
        var blob = Rent<T>(content.Length);
        content.CopyTo(blob.As<T>());
        return blob;
    }

    [MethodImpl(Lanes.Inline)]
    public Span<T> As<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Bytes);

    /// <summary>Drops the bytes past <paramref name="length"/>.</summary>
    public void Truncate(int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)length, (uint)Length);
        Length = length;
    }

    /// <summary>Adds an owner.</summary>
    public Blob Share()
    {
        Interlocked.Increment(ref _owners);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _owners) == 0)
        {
            // A late reader then fails loudly, and never sees another task's pixels.
            ArrayPool<byte>.Shared.Return(Interlocked.Exchange(ref _array, []));
        }
    }
}
