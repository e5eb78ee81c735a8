using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>Evenly spaced values that fit a few bits.</summary>
internal readonly record struct Quantum(int Bits, float Least, float Step)
{
    public static Quantum Bit => new(1, 0, 1);

    /// <summary>From 0 to 1.</summary>
    public static Quantum Byte => new(8, 0, 1f / 255);

    [MethodImpl(Inline)]
    public Ints Encode(Floats value) =>
        Truncate(Vector512.Round(Clamp((value - All(Least)) * All(1 / Step), 0, (1 << Bits) - 1)));

    [MethodImpl(Inline)]
    public Floats Decode(Ints code) => Fma(ToFloats(code), All(Step), All(Least));
}

/// <summary>Stores a chunk's channels two to a 16-bit word, in a quarter of the room that floats take.</summary>
internal sealed class WordPacking(Quantum even, Quantum odd)
{
    public static long BytesOf(ImageShape shape) => sizeof(ushort) * Pairs(shape.Channels) * shape.Bounds.Pixels;

    [MethodImpl(Kernel)]
    public Blob Pack(Tile pixels, Rect chunk)
    {
        var (low, high, stride) = (even, odd, RoundUp(chunk.Width));
        var blob = Blob.Rent<ushort>((long)stride * chunk.Height * Pairs(pixels.Channels));
        var words = blob.As<ushort>();
        using var source = pixels.View(chunk);
        for (var channel = 0; channel < source.Channels; channel += 2)
        {
            for (var y = chunk.Y; y < chunk.Bottom; y++, words = words[stride..])
            {
                var first = source.PaddedRow(channel, y);
                var second = source.PaddedRow(Math.Min(channel + 1, source.Channels - 1), y);
                for (var x = 0; x < stride; x += Count)
                {
                    var both = low.Encode(Load<float>(first, x)) | (high.Encode(Load<float>(second, x)) << low.Bits);
                    var inside = (both & First(chunk.Width - x).AsInt32()).AsUInt32();
                    Vector512.Narrow(inside, inside).GetLower().CopyTo(words[x..]);
                }
            }
        }

        return blob;
    }

    /// <summary>Copies what the target covers of a stored chunk.</summary>
    [MethodImpl(Kernel)]
    public void Unpack(Blob blob, Rect chunk, Tile target)
    {
        var (shared, stride) = (chunk.Intersect(target.Area), RoundUp(chunk.Width));
        var (left, right) = (shared.X - chunk.X, shared.Right - chunk.X);

        // Whole vectors would run into the next chunk's pixels, so each row is decoded apart and then copied.
        Span<float> row = stackalloc float[stride];
        for (var channel = 0; channel < target.Channels; channel++)
        {
            var (quantum, shift) = channel % 2 == 0 ? (even, 0) : (odd, even.Bits);
            var mask = All((1 << quantum.Bits) - 1);
            for (var y = shared.Y; y < shared.Bottom; y++)
            {
                ReadOnlySpan<ushort> words = blob.As<ushort>()[((channel / 2 * chunk.Height + y - chunk.Y) * stride)..];
                for (var x = left & -Count; x < right; x += Count)
                {
                    var both = Vector512.WidenLower(Vector256.Create(words[x..]).ToVector512Unsafe()).AsInt32();
                    Store(row, x, quantum.Decode((both >> shift) & mask));
                }

                row[left..right].CopyTo(target.Row(channel, y)[(shared.X - target.Area.X)..]);
            }
        }
    }

    private static int Pairs(int channels) => (channels + 1) / 2;
}
