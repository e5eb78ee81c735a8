using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Ink;

/// <summary>
/// The cells that a drawing is worked out on. Broad strokes hold no detail finer than themselves, so they are found on
/// a shrunken copy, as a smooth field, and only their outlines are drawn at full size. Cost then falls as they widen.
/// </summary>
internal sealed class WorkGrid(ImageShape full, double cell)
{
    /// <summary>The side of a cell in pixels, at least 1.</summary>
    public double Cell { get; } = Math.Max(1, cell);

    public int Width => Math.Max(1, (int)Math.Round(full.Width / Cell));

    public int Height => Math.Max(1, (int)Math.Round(full.Height / Cell));

    /// <summary>A length in cells.</summary>
    /// <param name="most">The longest that may be, which bounds a task's time.</param>
    /// <param name="finest">Names the length that sets the size of a cell.</param>
    public Track Cells(StepContext step, TrackParameter parameter, Track pixels, double most, string finest) =>
        pixels.Greatest > most * Cell
            ? throw step.Refuse(
                parameter, $"must be at most {most * Cell:0.#} pixels here; a larger {finest} allows more")
            : pixels.Times(1 / Cell);

    public ImageNode Shrink(ImageNode image) => Resizing.EachChannel(image, Width, Height, Filter.Mitchell);

    public ImageNode Enlarge(ImageNode image, Filter filter = Filter.CatmullRom)
    {
        // A block of pixels covers few cells, so most of its work would be border.
        image.MustBeStored |= Width != full.Width || Height != full.Height;
        return Resizing.EachChannel(image, full.Width, full.Height, filter);
    }

    /// <summary>The plan's account of the grid.</summary>
    public void Describe(StepContext step) => step.Details["grid"] = $"{Width}x{Height}";
}
