using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace RenderFarm.Algorithms.Vectors;

/// <summary>
/// Vector plumbing. Everything here gives the same bits at every hardware width. Loads and stores are checked in
/// debug builds only.
/// </summary>
internal static class Lanes
{
    public const int Count = 16;

    /// <summary>For a method with a hot vector loop: compiled at once, in full, for this machine.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>For a small method that a kernel calls.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>0, 1, … 15.</summary>
    public static Ints Indices
    {
        [MethodImpl(Inline)]
        get => Vector512.Create(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    }

    [MethodImpl(Inline)]
    public static int RoundUp(int count) => (count + Count - 1) & -Count;

    [MethodImpl(Inline)]
    public static Floats All(float value) => Vector512.Create(value);

    [MethodImpl(Inline)]
    public static Ints All(int value) => Vector512.Create(value);

    [MethodImpl(Inline)]
    public static Bits All(uint value) => Vector512.Create(value);

    [MethodImpl(Inline)]
    public static Vector512<T> Load<T>(ReadOnlySpan<T> source, int index)
    {
        Debug.Assert(index >= 0 && index + Vector512<T>.Count <= source.Length, "A load leaves its span.");
        return Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(source), (uint)index);
    }

    [MethodImpl(Inline)]
    public static void Store<T>(Span<T> target, int index, Vector512<T> value)
    {
        Debug.Assert(index >= 0 && index + Vector512<T>.Count <= target.Length, "A store leaves its span.");
        value.StoreUnsafe(ref MemoryMarshal.GetReference(target), (uint)index);
    }

    /// <summary>a · b + c, rounded once.</summary>
    [MethodImpl(Inline)]
    public static Floats Fma(Floats a, Floats b, Floats c) => Vector512.FusedMultiplyAdd(a, b, c);

    /// <summary>The lesser, or <paramref name="b"/> where either is NaN.</summary>
    [MethodImpl(Inline)]
    public static Floats Min(Floats a, Floats b) =>
        Sse.IsSupported ? Vector512.MinNative(a, b) : Select(Vector512.LessThan(a, b), a, b);

    /// <summary>The greater, or <paramref name="b"/> where either is NaN.</summary>
    [MethodImpl(Inline)]
    public static Floats Max(Floats a, Floats b) =>
        Sse.IsSupported ? Vector512.MaxNative(a, b) : Select(Vector512.GreaterThan(a, b), a, b);

    /// <summary>The least of the lanes. Adding zero turns −0 into 0, whichever of them came first.</summary>
    [MethodImpl(Kernel)]
    public static float Least(Floats value)
    {
        var least = value[0];
        for (var lane = 1; lane < Count; lane++)
        {
            least = Math.Min(least, value[lane]);
        }

        return least + 0f;
    }

    [MethodImpl(Inline)]
    public static float Greatest(Floats value) => 0f - Least(-value);

    [MethodImpl(Inline)]
    public static int Least(Ints value)
    {
        var eight = Vector256.Min(value.GetLower(), value.GetUpper());
        var four = Vector128.Min(eight.GetLower(), eight.GetUpper());
        var two = Vector128.Min(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return Vector128.Min(two, Vector128.Shuffle(two, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }

    [MethodImpl(Inline)]
    public static int Greatest(Ints value) => ~Least(~value);

    /// <summary>NaN becomes <paramref name="low"/>.</summary>
    [MethodImpl(Inline)]
    public static Floats Clamp(Floats value, float low, float high) => Min(Max(value, All(low)), All(high));

    [MethodImpl(Inline)]
    public static Vector512<T> Select<T>(Vector512<T> mask, Vector512<T> whereSet, Vector512<T> elsewhere) =>
        Vector512.ConditionalSelect(mask, whereSet, elsewhere);

    /// <summary>A mask of the first <paramref name="count"/> lanes, for the end of a row.</summary>
    [MethodImpl(Inline)]
    public static Floats First(int count) => Vector512.LessThan(Indices, All(count)).AsSingle();

    /// <summary>Towards zero. The value must fit an int, or machines disagree.</summary>
    [MethodImpl(Inline)]
    public static Ints Truncate(Floats value) => Vector512.ConvertToInt32Native(value);

    [MethodImpl(Inline)]
    public static Floats ToFloats(Ints value) => Vector512.ConvertToSingle(value);

    /// <summary>The remainder, of values at most one period out of range. A period of 0 changes nothing.</summary>
    [MethodImpl(Inline)]
    public static Ints WrapOnce(Ints value, int period) =>
        value + (All(period) & (value >> 31)) - (All(period) & Vector512.GreaterThanOrEqual(value, All(period)));

    /// <summary>Lane i takes the sum of lanes 0 to i.</summary>
    [MethodImpl(Inline)]
    public static Ints RunningSum(Ints value)
    {
        if (Avx512F.IsSupported)
        {
            value += Avx512F.AlignRight32(value, Ints.Zero, 15);
            value += Avx512F.AlignRight32(value, Ints.Zero, 14);
            value += Avx512F.AlignRight32(value, Ints.Zero, 12);
            return value + Avx512F.AlignRight32(value, Ints.Zero, 8);
        }

        var low = RunningSum(value.GetLower());
        return Vector512.Create(low, RunningSum(value.GetUpper()) + Vector256.Create(low[7]));
    }

    /// <summary>Lane i takes <c>source[start + offsets[i]]</c>. Offsets are from 0 to 15.</summary>
    [MethodImpl(Inline)]
    public static Floats PickNear(ReadOnlySpan<float> source, int start, Ints offsets)
    {
        var window = Load(source, start);
        if (Avx512F.IsSupported)
        {
            return Avx512F.PermuteVar16x32(window, offsets);
        }

        return Avx2.IsSupported
            ? Vector512.Create(PickHalf(window, offsets.GetLower()), PickHalf(window, offsets.GetUpper()))
            : Gather(source[start..], offsets);
    }

    /// <summary>As <see cref="PickNear"/>, for offsets from 0 to 31.</summary>
    [MethodImpl(Inline)]
    public static Floats PickFromTwo(ReadOnlySpan<float> source, int start, Ints offsets)
    {
        var (low, high) = (Load(source, start), Load(source, start + Count));
        if (Avx512F.IsSupported)
        {
            return Avx512F.PermuteVar16x32x2(low, offsets, high);
        }

        return Avx2.IsSupported
            ? Vector512.Create(PickHalf(low, high, offsets.GetLower()), PickHalf(low, high, offsets.GetUpper()))
            : Gather(source[start..], offsets);
    }

    /// <summary>Lane i takes <c>source[indices[i]]</c>. Every index must be in range, in unused lanes too.</summary>
    [MethodImpl(Inline)]
    public static unsafe Floats Gather(ReadOnlySpan<float> source, Ints indices)
    {
        Debug.Assert(Vector512.LessThanAll(indices.AsUInt32(), All((uint)source.Length)), "A gather leaves its span.");
        if (!Avx2.IsSupported)
        {
            return GatherByLane(source, indices);
        }

        fixed (float* start = source)
        {
            return Vector512.Create(
                Avx2.GatherVector256(start, indices.GetLower(), sizeof(float)),
                Avx2.GatherVector256(start, indices.GetUpper(), sizeof(float)));
        }
    }

    /// <summary>As <see cref="Gather"/>, for each index and the one after it, in half as many loads.</summary>
    [MethodImpl(Inline)]
    public static unsafe (Floats At, Floats After) GatherPairs(ReadOnlySpan<float> source, Ints indices)
    {
        Debug.Assert(
            Vector512.LessThanAll(indices.AsUInt32(), All((uint)source.Length - 1)), "A gather leaves its span.");
        if (!Avx512F.IsSupported)
        {
            return (Gather(source, indices), Gather(source[1..], indices));
        }

        fixed (float* start = source)
        {
            var (low, high) = (Pairs((double*)start, indices.GetLower()), Pairs((double*)start, indices.GetUpper()));
            var even = Indices + Indices;
            return (Avx512F.PermuteVar16x32x2(low, even, high), Avx512F.PermuteVar16x32x2(low, even + All(1), high));
        }

        [MethodImpl(Inline)]
        static Floats Pairs(double* start, Vector256<int> at) => Vector512.Create(
            Avx2.GatherVector256(start, at.GetLower(), sizeof(float)),
            Avx2.GatherVector256(start, at.GetUpper(), sizeof(float))).AsSingle();
    }

    /// <summary>An index out of range shuffles in a zero.</summary>
    [MethodImpl(Inline)]
    private static Vector256<int> RunningSum(Vector256<int> value)
    {
        value += Vector256.Shuffle(value, Vector256.Create(8, 0, 1, 2, 3, 4, 5, 6));
        value += Vector256.Shuffle(value, Vector256.Create(8, 8, 0, 1, 2, 3, 4, 5));
        return value + Vector256.Shuffle(value, Vector256.Create(8, 8, 8, 8, 0, 1, 2, 3));
    }

    [MethodImpl(Inline)]
    private static Vector256<float> PickHalf(Floats window, Vector256<int> offsets) => Avx.BlendVariable(
        Avx2.PermuteVar8x32(window.GetLower(), offsets),
        Avx2.PermuteVar8x32(window.GetUpper(), offsets),
        (offsets << 28).AsSingle());

    [MethodImpl(Inline)]
    private static Vector256<float> PickHalf(Floats low, Floats high, Vector256<int> offsets) =>
        Avx.BlendVariable(PickHalf(low, offsets), PickHalf(high, offsets), (offsets << 27).AsSingle());

    private static Floats GatherByLane(ReadOnlySpan<float> source, Ints indices)
    {
        Span<int> places = stackalloc int[Count];
        Span<float> values = stackalloc float[Count];
        indices.CopyTo(places);
        for (var lane = 0; lane < Count; lane++)
        {
            values[lane] = source[places[lane]];
        }

        return Load<float>(values, 0);
    }
}
