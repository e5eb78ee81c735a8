using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>
/// 0.5 + Σ weight · (enlarged grid − 0.5). Each grid row is widened once; a pixel is then one multiply-add for each tap
/// of each octave.
/// </summary>
internal sealed class OctaveSum(ImageShape shape, IReadOnlyList<Octave> octaves, Filter filter)
    : ImageNode(
        shape,
        [.. octaves.Select(octave => octave.Grid.Saved).OfType<Node>()],
        octaves.Any(octave => octave.IsAnimated))
{
    /// <summary>Octaves are summed in groups whose widened rows fit the second-level cache.</summary>
    private const int GroupFloats = 112 * 1024;

    public override int? Border => Inputs.Count == 0 ? 0 : null;

    public override double Cost => Shape.Channels * octaves.Sum(octave => 0.15 + 1 / octave.Block);

    public override void Render(Evaluator evaluator, Tile target)
    {
        var area = target.Area;
        var placed = evaluator.Remember(this, () => Place(evaluator.Frame));
        target.Fill(0.5f);
        var group = new List<EnlargedOctave>();
        var floats = 0;
        foreach (var octave in placed)
        {
            var enlarged = new EnlargedOctave(octave, area, filter, evaluator);
            if (floats + enlarged.WidenedFloats > GroupFloats)
            {
                AddGroup();
            }

            group.Add(enlarged);
            floats += enlarged.WidenedFloats;
        }

        AddGroup();

        void AddGroup()
        {
            if (group.Count > 0)
            {
                Add(group, floats, target);
            }

            group.ForEach(enlarged => enlarged.Dispose());
            group.Clear();
            floats = 0;
        }
    }

    private static void Add(List<EnlargedOctave> group, int floats, Tile target)
    {
        var terms = group.Count * group[0].Taps;
        using var widened = Blob.Rent<float>(floats);
        using var starts = Blob.Rent<int>(terms * target.Height);
        using var weights = Blob.Rent<float>(terms * target.Height);
        for (var channel = 0; channel < target.Channels; channel++)
        {
            var (start, term) = (0, 0);
            foreach (var octave in group)
            {
                octave.Widen(channel, widened.As<float>()[start..]);
                if (channel == 0)
                {
                    octave.ListTerms(start, starts.As<int>()[term..], weights.As<float>()[term..], terms);
                }

                start += octave.WidenedFloats;
                term += octave.Taps;
            }

            RowSums.Add(widened.As<float>(), starts.As<int>(), weights.As<float>(), terms, target, channel);
        }
    }

    private List<PlacedOctave> Place(int frame)
    {
        var placed = new List<PlacedOctave>();
        foreach (var (_, grid, weight, motion) in octaves)
        {
            var (x, y) = (motion.MapX(frame, Shape, grid), motion.MapY(frame, Shape, grid));

            // Zoomed out to under a pixel a cell, an octave would only sparkle. It fades as averaging would fade it.
            var fade = Math.Min(1, 2 - Math.Max(x.Scale, y.Scale));
            if (fade > 0)
            {
                placed.Add(new PlacedOctave(grid, x, y, (float)(weight.At(frame) * fade), motion.Phase(frame)));
            }
        }

        return placed;
    }
}
