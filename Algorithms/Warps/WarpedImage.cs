using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Warps;

/// <summary>A premultiplied source as a map shows it.</summary>
/// <param name="levels">The source, and then smaller and smaller halves of it for where the map shrinks it far.</param>
/// <param name="side">Samples along each side of a pixel that needs more than one.</param>
/// <param name="nowhere">The premultiplied colour of pixels that the map gives no place.</param>
internal sealed class WarpedImage(
    ImageShape shape, IReadOnlyList<SourceLevel> levels, WarpMap map, Filter filter, int side, Color nowhere)
    : ImageNode(shape, [.. levels.Select(level => level.Image), .. map.Inputs], map.IsAnimated)
{
    public override int? Border => null;

    public override double Cost => 4 + side * side * (1 + 0.25 * filter.Taps() * filter.Taps() * Shape.Channels);

    public override void Render(Evaluator evaluator, Tile target)
    {
        // A part's samples should stay in the second-level cache.
        var parts = new TileGrid(target.Area, side > 2 ? 64 : 128, side > 4 ? 16 : 64);
        for (var index = 0; index < parts.Count; index++)
        {
            using var part = target.View(parts[index]);
            using var places = new Places(part.Area.Inflate(1));
            map.Locate(evaluator, places);
            using var patches = Footprints.Measure(places, side);
            Clear(patches, part);

            using var samples = new SampleSet(places, patches, side, filter.Taps());
            for (var (level, goesOn) = (0, true); goesOn; level++)
            {
                goesOn = samples.Take(levels[level], level, isLast: level == levels.Count - 1);
                new Sampler(evaluator, levels[level].Image, samples, filter, part).AddAll();
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Clear(Tile patches, Tile part)
    {
        for (var channel = 0; channel < part.Channels; channel++)
        {
            var color = All(nowhere.In(channel, part.Channels));
            for (var y = part.Area.Y; y < part.Area.Bottom; y++)
            {
                var weights = patches.PaddedRow(Footprints.Weight, y);
                var row = part.PaddedRow(channel, y);
                for (var x = 0; x < part.Width; x += Count)
                {
                    Store(row, x, color & Vector512.Equals(Load<float>(weights, x), Floats.Zero));
                }
            }
        }
    }
}
