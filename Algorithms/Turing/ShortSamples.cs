using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>
/// A state's samples as 16-bit fixed point, from −2 to 2. A tiled run stores every iteration, and this halves what it
/// moves. Each iteration rounds its result, stored or not, so storing changes nothing.
/// </summary>
internal static class ShortSamples
{
    public const float One = 1 << 14;

    [MethodImpl(Inline)]
    public static Floats Round(Floats value) =>
        Clamp(Vector512.Round(value * All(One)), short.MinValue, short.MaxValue) * All(1 / One) + Floats.Zero;

    /// <summary>Each channel's rows, and room after them for a vector.</summary>
    [MethodImpl(Kernel)]
    public static Blob Pack(Tile state, Rect chunk)
    {
        var blob = Blob.Rent<short>(chunk.Pixels * state.Channels + Count);
        var samples = blob.As<short>();
        for (var channel = 0; channel < state.Channels; channel++)
        {
            for (var y = chunk.Y; y < chunk.Bottom; y++, samples = samples[chunk.Width..])
            {
                var row = state.PaddedRow(channel, y)[(chunk.X - state.Area.X)..];
                for (var x = 0; x < chunk.Width; x += Count)
                {
                    var whole = Truncate(Load<float>(row, x) * All(One));
                    Vector256.Narrow(whole.GetLower(), whole.GetUpper()).CopyTo(samples[x..]);
                }
            }
        }

        samples.Clear();
        return blob;
    }

    /// <summary>Copies what the target covers of a chunk, and leaves the rest of the target alone.</summary>
    [MethodImpl(Kernel)]
    public static void Unpack(Blob blob, Rect chunk, Tile target)
    {
        var shared = chunk.Intersect(target.Area);
        ReadOnlySpan<short> samples = blob.As<short>();
        for (var channel = 0; channel < target.Channels; channel++)
        {
            for (var y = shared.Y; y < shared.Bottom; y++)
            {
                var from = samples[((channel * chunk.Height + y - chunk.Y) * chunk.Width + shared.X - chunk.X)..];
                var row = target.Row(channel, y).Slice(shared.X - target.Area.X, shared.Width);
                var x = 0;
                for (; x + Count <= row.Length; x += Count)
                {
                    var (low, high) = Vector256.Widen(Vector256.Create(from[x..]));
                    Store(row, x, ToFloats(Vector512.Create(low, high)) * All(1 / One));
                }

                for (; x < row.Length; x++)
                {
                    row[x] = from[x] * (1 / One);
                }
            }
        }
    }
}
