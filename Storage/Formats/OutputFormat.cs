using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>A kind of file that jobs can write. Each has one line in <see cref="OutputFormats"/>.</summary>
internal abstract class OutputFormat
{
    /// <summary>In lower case and without the dot; the first names the format.</summary>
    public abstract IReadOnlyList<string> Extensions { get; }

    /// <summary>The bits a sample that it can hold; the first is the default.</summary>
    public virtual IReadOnlyList<int> Depths => [8];

    /// <summary>Whether all frames go into one file, in the order asked for. Otherwise each has its own.</summary>
    public virtual bool IsOneFile => false;

    /// <summary>Whether an output may set <c>quality</c>.</summary>
    public virtual bool HasQuality => false;

    /// <summary>Why the format cannot hold such an image, or null where it can.</summary>
    public virtual string? Refuse(ImageShape shape, int depth) => null;

    /// <summary>Plans an output whose path, depth and size have been checked.</summary>
    /// <param name="shared">Encodes rasters. Any other stage gets its key from <see cref="OutputRequest.Own"/>.</param>
    /// <exception cref="BadJobException">From <see cref="OutputRequest.Refuse"/>.</exception>
    public abstract OutputPlan Plan(OutputRequest request, SharedEncoding shared);

    protected string? RefuseLarger(ImageShape shape, int side, long pixels = long.MaxValue) =>
        Math.Max(shape.Width, shape.Height) > side
            ? $"{shape.Width}×{shape.Height} is more than {Extensions[0]}'s limit of {side} pixels a side"
        : shape.Bounds.Pixels > pixels
            ? $"{shape.Width}×{shape.Height} is more than {Extensions[0]}'s limit of {pixels} pixels a frame"
        : null;
}
