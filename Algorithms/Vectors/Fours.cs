using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Vectors;

/// <summary>Four neighbouring samples for each lane, as a cubic reads them.</summary>
internal struct Fours
{
    public Floats A;
    public Floats B;
    public Floats C;
    public Floats D;

    /// <summary>Lane i takes the four samples from <c>source[indices[i]]</c> on. All must be in range.</summary>
    [MethodImpl(Inline)]
    public void Read(ReadOnlySpan<float> source, in Ints indices)
    {
        Debug.Assert(
            Vector512.LessThanAll(indices.AsUInt32(), All((uint)source.Length - 3)), "A gather leaves its span.");
        if (Avx.IsSupported && !Avx512F.IsSupported)
        {
            ReadHalf(source, indices, 0);
            ReadHalf(source, indices, 1);
            return;
        }

        (A, B) = GatherPairs(source, indices);
        (C, D) = GatherPairs(source, indices + All(2));
    }

    [MethodImpl(Inline)]
    private static Vector256<float> TwoRuns(ref float source, ref int indices, int lane) => Vector256.Create(
        Vector128.LoadUnsafe(ref source, (uint)Unsafe.Add(ref indices, lane)),
        Vector128.LoadUnsafe(ref source, (uint)Unsafe.Add(ref indices, lane + 4)));

    [MethodImpl(Inline)]
    private static ref Vector256<float> Half(ref Floats whole, int half) =>
        ref Unsafe.Add(ref Unsafe.As<Floats, Vector256<float>>(ref whole), half);

    /// <summary>Loads each lane's run whole and transposes them, which is several times as fast as four gathers.</summary>
    [MethodImpl(Inline)]
    private void ReadHalf(ReadOnlySpan<float> source, in Ints indices, int half)
    {
        ref var start = ref MemoryMarshal.GetReference(source);
        ref var at = ref Unsafe.Add(ref Unsafe.As<Ints, int>(ref Unsafe.AsRef(in indices)), half * (Count / 2));
        var (p, q) = (TwoRuns(ref start, ref at, 0), TwoRuns(ref start, ref at, 1));
        var (r, s) = (TwoRuns(ref start, ref at, 2), TwoRuns(ref start, ref at, 3));
        var (earlyPq, earlyRs) = (Avx.UnpackLow(p, q), Avx.UnpackLow(r, s));
        var (latePq, lateRs) = (Avx.UnpackHigh(p, q), Avx.UnpackHigh(r, s));
        Half(ref A, half) = Avx.Shuffle(earlyPq, earlyRs, 0x44);
        Half(ref B, half) = Avx.Shuffle(earlyPq, earlyRs, 0xEE);
        Half(ref C, half) = Avx.Shuffle(latePq, lateRs, 0x44);
        Half(ref D, half) = Avx.Shuffle(latePq, lateRs, 0xEE);
    }
}
