using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>Undoes the differences that TIFF writers take before compressing.</summary>
internal static class Predictors
{
    /// <summary>Predictor 2, on one channel's little-endian samples.</summary>
    public static void AddUp(Span<byte> row, int sampleBytes)
    {
        switch (sampleBytes)
        {
            case 1:
                AddUp(row);
                break;
            case 2:
                AddUp(MemoryMarshal.Cast<byte, ushort>(row));
                break;
            case 4:
                AddUp(MemoryMarshal.Cast<byte, uint>(row));
                break;
            default:
                AddUp(MemoryMarshal.Cast<byte, ulong>(row));
                break;
        }
    }

    /// <summary>
    /// Predictor 3, in which a row holds the highest byte of every float, then the next, and so on, and each byte is
    /// less the one a pixel before. The target gets little-endian floats.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public static void JoinFloats(Span<byte> row, int samplesPerPixel, int sampleBytes, Span<byte> target)
    {
        if (samplesPerPixel == 1)
        {
            AddUp(row);
        }

        for (var index = samplesPerPixel; samplesPerPixel > 1 && index < row.Length; index++)
        {
            row[index] += row[index - samplesPerPixel];
        }

        var count = row.Length / sampleBytes;
        for (var place = 0; place < sampleBytes; place++)
        {
            var bytes = row.Slice((sampleBytes - 1 - place) * count, count);
            for (var index = 0; index < bytes.Length; index++)
            {
                target[index * sampleBytes + place] = bytes[index];
            }
        }
    }

    /// <summary>A running sum. Within a vector, each lane adds the lane 1, 2, 4 and 8 before it.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void AddUp<T>(Span<T> row)
        where T : unmanaged, IBinaryInteger<T>
    {
        var size = (byte)Unsafe.SizeOf<T>();
        var last = Vector128<byte>.Indices & Vector128.Create((byte)(size - 1)) | Vector128.Create((byte)(16 - size));
        var carried = Vector128<T>.Zero;
        var index = 0;
        for (; Vector128.IsHardwareAccelerated && index + Vector128<T>.Count <= row.Length; index += Vector128<T>.Count)
        {
            var sums = Vector128.Create<T>(row[index..]);
            sums += size <= 1 ? Later(sums, 1) : Vector128<T>.Zero;
            sums += size <= 2 ? Later(sums, 2) : Vector128<T>.Zero;
            sums += size <= 4 ? Later(sums, 4) : Vector128<T>.Zero;
            sums += Later(sums, 8) + carried;
            sums.CopyTo(row[index..]);
            carried = Vector128.ShuffleNative(sums.AsByte(), last).As<byte, T>();
        }

        for (index = Math.Max(index, 1); index < row.Length; index++)
        {
            row[index] += row[index - 1];
        }
    }

    /// <summary>An index that falls below zero wraps to one out of range, which gives zero.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector128<T> Later<T>(Vector128<T> lanes, byte bytes) =>
        Vector128.Shuffle(lanes.AsByte(), Vector128<byte>.Indices - Vector128.Create(bytes)).As<byte, T>();
}
