using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Pyramids;
using static RenderFarm.Algorithms.Noise.Fractal.FractalParameters;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>Works out a step's octaves, finest first: their blocks, grids and weights.</summary>
internal static class OctaveLadder
{
    // Blocks such as 0.1% · 10^k reach a bound only to within rounding.
    private const double Tolerance = 1e-9;

    public static IReadOnlyList<Octave> Build(StepContext step)
    {
        var saved = step.Has(SavedGrids) ? ReadGrids(step) : null;
        var full = step.AtFullSize();
        var blocks = saved is null ? Blocks(full) : BlocksOf(full, saved);
        var weights = Weigh(step, blocks);
        var motions = OctaveMotion.ForBlocks(step, blocks);
        var octaves = new List<Octave>();
        for (var index = 0; index < blocks.Count; index++)
        {
            var (_, _, width, height) = saved?[index].Shape.Bounds ?? GridOf(full, blocks[index]);

            // Keyed by size and not by index, so a larger image has the same grids and some finer ones.
            var equalBefore = octaves.Count(earlier => earlier.Grid.Width == width && earlier.Grid.Height == height);
            var key = Hash.Combine(Hash.Combine(Hash.Combine(step.Seed, width), height), equalBefore);

            // A saved grid does not go on for ever, so one that moves has to come round again.
            var repeats = step.Wrap | motions[index].LapsOn
                | (saved is not null && motions[index].Travels ? Wrap.Both : Wrap.None);
            var grid = new NoiseGrid(key, width, height, repeats)
            {
                Distribution = step.Get(Values),
                CycleMethod = step.Get(Cycling),
                IsLinear = step.Get(Linear),
                Saved = saved is null ? null : Window.Rewrap(saved[index], repeats),
            };
            octaves.Add(new Octave(blocks[index], grid, weights[index], motions[index]) { Number = index });
        }

        octaves = step.Has(Only) ? [Alone(step, octaves) with { Number = 0 }] : octaves;
        return step.Shrinkage is { } preview ? Visible(step, octaves, preview.Scale) : octaves;
    }

    /// <summary>
    /// A preview keeps the job's grids and weights, and drops the octaves that are finer than its pixels.
    /// </summary>
    private static List<Octave> Visible(StepContext step, List<Octave> octaves, double scale)
    {
        var visible = octaves.FindAll(octave => octave.Block * scale >= 1 - Tolerance);
        if (visible.Count > 0 || octaves[^1].Grid.Saved is not null)
        {
            return visible.Count > 0 ? visible : [octaves[^1]];
        }

        // All are too fine, so a corner of the coarsest stands for their grain.
        var grid = octaves[^1].Grid;
        grid = grid with { Width = Math.Min(grid.Width, step.Width), Height = Math.Min(grid.Height, step.Height) };
        return [octaves[^1] with { Grid = grid }];
    }

    private static IReadOnlyList<ImageNode> ReadGrids(StepContext step)
    {
        var file = step.Open(SavedGrids);
        return file.Pages.Count <= step.Limits.Octaves
            ? Laplacian.WithoutRemainder(file.ReadPages(step.Wrap, step.Frames))
            : throw step.Refuse(
                SavedGrids, $"has {file.Pages.Count} pages, more than the limit of {step.Limits.Octaves} octaves");
    }

    /// <summary>A grid's size is rounded, so the step's own blocks are truer where they give these very grids.</summary>
    private static List<double> BlocksOf(StepContext step, IReadOnlyList<ImageNode> grids)
    {
        var blocks = Blocks(step);
        return blocks.Select(block => GridOf(step, block)).SequenceEqual(grids.Select(grid => grid.Shape.Bounds))
            ? blocks
            : [.. grids.Select(grid => (double)step.LongerSide / Math.Max(grid.Shape.Width, grid.Shape.Height))];
    }

    private static Rect GridOf(StepContext step, double block) => new(
        0,
        0,
        GridSide(step.Width, block * Math.Max(step.Get(Stretch), 1)),
        GridSide(step.Height, block / Math.Min(step.Get(Stretch), 1)));

    private static int GridSide(int pixels, double block) => Math.Max(1, (int)(pixels / block + 0.5 + Tolerance));

    private static List<double> Blocks(StepContext step)
    {
        var factor = step.Get(BlockFactor);
        var largest = step.Pixels(MaxBlock);
        var block = Math.Min(step.Get(MinBlock).InPixels(step.LongerSide).At(0), step.Pixels(MinBlock));

        // A percentage may be under a pixel. Dropping those octaves keeps the others as they are at a larger size.
        if (block < 1 && factor > 1)
        {
            var dropped = Math.Ceiling(-ScalarMath.Log2(Math.Max(block, 1e-30)) / ScalarMath.Log2(factor) - Tolerance);
            block *= ScalarMath.Pow(factor, dropped);
        }

        var blocks = new List<double> { Math.Max(block, 1) };
        while (blocks[^1] * factor < largest * (1 - Tolerance))
        {
            blocks.Add(blocks[^1] * factor);
            if (blocks.Count > step.Limits.Octaves)
            {
                throw step.Refuse(
                    BlockFactor,
                    $"gives more octaves than the limit of {step.Limits.Octaves}; raise it, or narrow the blocks' range");
            }
        }

        return blocks;
    }

    private static OctaveWeight[] Weigh(StepContext step, List<double> blocks)
    {
        var (power, gain) = (step.Track(Power), step.Track(Gain));
        var curve = step.Arguments.Find(Weights);
        var logs = blocks.ConvertAll(ScalarMath.Log2);
        var firstTotal = Total(0);
        if (firstTotal <= 0)
        {
            throw step.Refuse(Weights, "gives every octave a weight of 0");
        }

        var sharesChange = power.IsAnimated && curve is null;
        return [.. blocks.Select((_, index) => new OctaveWeight(
            frame => gain.At(frame) * Share(index, frame) / (sharesChange ? Total(frame) : firstTotal),
            sharesChange || gain.IsAnimated))];

        double Total(int frame) => blocks.Select((_, index) => Share(index, frame)).Sum();

        double Share(int index, int frame)
        {
            if (curve is null)
            {
                return ScalarMath.Exp2(logs[index] * power.At(frame));
            }

            if (blocks.Count == 1)
            {
                return curve.Max();
            }

            var position = (double)index * (curve.Count - 1) / (blocks.Count - 1);
            var below = (int)position;
            return curve[below] + (curve[Math.Min(below + 1, curve.Count - 1)] - curve[below]) * (position - below);
        }
    }

    private static Octave Alone(StepContext step, List<Octave> octaves)
    {
        var gain = step.Track(Gain);
        return step.Int(Only) < octaves.Count
            ? octaves[step.Int(Only)] with { Weight = new OctaveWeight(gain.At, gain.IsAnimated) }
            : throw step.Refuse(Only, $"must be from 0 to {octaves.Count - 1}, as there are {octaves.Count} octaves");
    }
}
