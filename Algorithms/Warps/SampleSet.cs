using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Warps;

/// <summary>One size of a warp's source.</summary>
/// <param name="X">From places to this image's pixels, whose centres are whole numbers.</param>
internal sealed record SourceLevel(ImageNode Image, AxisMap X, AxisMap Y);

/// <summary>
/// The samples that an area's pixels take from one level. They are held by vector of sixteen pixels, numbered row by
/// row. Each has the cell of its first tap, brought into the image, and how far past that cell it lies.
/// </summary>
internal sealed class SampleSet(Places places, Tile patches, int side, int taps) : IDisposable
{
    /// <summary>How far outside an unwrapped image a tap can lie.</summary>
    public const int Overhang = 8;

    /// <summary>Where the parts of a sample lie, from its <see cref="Start"/>.</summary>
    public const int CellX = 0, CellY = Count, FractionX = 2 * Count, FractionY = 3 * Count, Weight = 4 * Count;

    private const int Size = 5 * Count;

    private readonly Blob _samples =
        Blob.Rent<float>((long)RoundUp(patches.Width) / Count * patches.Height * side * side * Size);
    private readonly Blob _counts = Blob.Rent<int>((long)RoundUp(patches.Width) / Count * patches.Height);

    /// <summary>The area, in vectors across and rows down.</summary>
    public Rect Vectors { get; } = new(0, 0, RoundUp(patches.Width) / Count, patches.Height);

    public int MostSamples => side * side;

    /// <summary>Cells are the bits of integers. A lane that takes no sample has a weight of 0.</summary>
    public Span<float> Values => _samples.As<float>();

    /// <summary>For each vector, the samples that its busiest pixel takes.</summary>
    public Span<int> Counts => _counts.As<int>();

    [MethodImpl(Inline)]
    public int Start(int vector, int sample) => (vector * side * side + sample) * Size;

    /// <summary>Lists the samples of one level, in place of the last.</summary>
    /// <returns>Whether any sample belongs to a coarser level.</returns>
    [MethodImpl(Kernel)]
    public bool Take(SourceLevel source, int level, bool isLast)
    {
        var shape = source.Image.Shape;
        var values = Values;
        var (here, coarser) = (All((float)level), Floats.Zero);
        for (int y = patches.Area.Y, vector = 0; y < patches.Area.Bottom; y++)
        {
            ReadOnlySpan<double> xs = places.X(y)[1..], ys = places.Y(y)[1..];
            for (var x = 0; x < patches.Width; x += Count, vector++)
            {
                var weight = Patch(Footprints.Weight, x, y);
                var halvings = Patch(Footprints.Halvings, x, y);
                var isSpread = Vector512.LessThan(weight, All(1f)) & Vector512.GreaterThan(weight, Floats.Zero);
                var samples = Vector512.EqualsAll(isSpread.AsInt32(), Ints.Zero) ? 1 : side * side;
                var (acrossX, acrossY) = (Patch(Footprints.AcrossX, x, y), Patch(Footprints.AcrossY, x, y));
                var (downX, downY) = (Patch(Footprints.DownX, x, y), Patch(Footprints.DownY, x, y));
                var taken = Floats.Zero;
                for (var sample = 0; sample < samples; sample++, weight &= isSpread)
                {
                    // A pixel between two levels shares its samples out, so no line shows where levels meet.
                    var wanted = Vector512.Floor(halvings + All((sample + 0.5f) / (side * side)));
                    var isHere = isLast ? Vector512.GreaterThanOrEqual(wanted, here) : Vector512.Equals(wanted, here);
                    coarser |= weight & Vector512.GreaterThan(wanted, here);
                    taken |= weight & isHere;

                    var at = Start(vector, sample);
                    var (u, v) = (All((sample % side + 0.5f) / side - 0.5f), All((sample / side + 0.5f) / side - 0.5f));
                    Store(values, at + Weight, weight & isHere);
                    Place(
                        xs[x..],
                        Fma(acrossX, u, downX * v),
                        source.X,
                        shape.Width,
                        shape.WrapsX,
                        values[(at + CellX)..]);
                    Place(
                        ys[x..],
                        Fma(acrossY, u, downY * v),
                        source.Y,
                        shape.Height,
                        shape.WrapsY,
                        values[(at + CellY)..]);
                }

                Counts[vector] = Vector512.EqualsAll(taken, Floats.Zero) ? 0 : samples;
            }
        }

        return !isLast && !Vector512.EqualsAll(coarser.AsInt32(), Ints.Zero);
    }

    public void Dispose()
    {
        _samples.Dispose();
        _counts.Dispose();
    }

    [MethodImpl(Inline)]
    private Floats Patch(int channel, int x, int y) => Load<float>(patches.PaddedRow(channel, y), x);

    /// <summary>Writes one axis's cells, and their fractions two vectors on.</summary>
    [MethodImpl(Kernel)]
    private void Place(
        ReadOnlySpan<double> centres, Floats offsets, AxisMap map, int size, bool wraps, Span<float> target)
    {
        var (scale, origin) = (Vector512.Create(map.Scale), Vector512.Create(map.Origin + 1 - taps / 2.0));
        var low = Vector512.FusedMultiplyAdd(Load(centres, 0) + Vector512.WidenLower(offsets), scale, origin);
        var high = Vector512.FusedMultiplyAdd(Load(centres, Places.Count) + Vector512.WidenUpper(offsets), scale, origin);
        var (lowCell, highCell) = (Vector512.Floor(low), Vector512.Floor(high));
        Store(target, FractionX, Vector512.Narrow(low - lowCell, high - highCell));
        if (wraps)
        {
            // The half keeps the quotient of a whole multiple from rounding down.
            var (period, inverse, half) =
                (Vector512.Create<double>(size), Vector512.Create(1.0 / size), Vector512.Create(0.5));
            lowCell -= Vector512.Floor((lowCell + half) * inverse) * period;
            highCell -= Vector512.Floor((highCell + half) * inverse) * period;
        }

        Store(target, CellX, Truncate(Clamp(Vector512.Narrow(lowCell, highCell), 1 - taps, size - 1)).AsSingle());
    }
}
