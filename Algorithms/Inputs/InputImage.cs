namespace RenderFarm.Algorithms.Inputs;

/// <summary>Finds the image files that jobs name. Operations touch no file themselves.</summary>
internal interface IImageInputs
{
    /// <summary>Reads headers, and no pixels.</summary>
    /// <exception cref="BadJobException">
    /// The image is missing, unreadable, too large or out of bounds for jobs.
    /// </exception>
    InputImage Open(ImageReference reference, Limits limits);
}

/// <summary>A still image or a numbered sequence, which is decoded once however many steps read it.</summary>
internal abstract class InputImage
{
    /// <summary>Names the content: equal keys mean equal pixels.</summary>
    public abstract string Key { get; }

    /// <summary>Each page's upright size and channels. Only a TIFF has more than one.</summary>
    public abstract IReadOnlyList<ImageShape> Pages { get; }

    /// <summary>The numbers of a sequence's first and last files. Null for a still.</summary>
    public abstract (int First, int Last)? Frames { get; }

    /// <summary>The wrap that the file was made with, where it says, as a saved pyramid does.</summary>
    public virtual Wrap? SavedWrap => null;

    /// <summary>A page's pixels at their own size.</summary>
    /// <param name="frames">The frames that must be there.</param>
    /// <exception cref="BadJobException">The page or a frame is missing or cannot be read.</exception>
    public abstract ImageNode Read(int page, Wrap wrap, IReadOnlyList<int> frames);

    public IReadOnlyList<ImageNode> ReadPages(Wrap wrap, IReadOnlyList<int> frames) =>
        [.. Pages.Select((_, page) => Read(page, wrap, frames))];
}
