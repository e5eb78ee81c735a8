using System.Drawing;

namespace RenderFarm.Algorithms;

/// <summary>The image that one step of a <see cref="RenderJob"/> makes.</summary>
public sealed class RenderStep
{
    /// <summary>Keeps a region's edges, and the borders around them, inside an int.</summary>
    private const int Farthest = 1 << 30;

    /// <summary>The side of each thread's share of a region.</summary>
    private const int PieceSide = 512;

    private readonly RenderJob _job;
    private readonly ImageNode _image;

    internal RenderStep(RenderJob job, CompiledStep step) =>
        (_job, _image, Id, Operation) = (job, step.Image, step.Id, step.Operation.Name);

    /// <summary>The step's <c>id</c>; or by its place, <c>step1</c> and so on, where it has none.</summary>
    public string Id { get; }

    /// <summary>The name of its operation.</summary>
    public string Operation { get; }

    /// <summary>In pixels.</summary>
    public int Width => _image.Shape.Width;

    /// <summary>In pixels.</summary>
    public int Height => _image.Shape.Height;

    /// <summary>From 1 to 4: gray, gray and alpha, RGB, or RGBA.</summary>
    public int Channels => _image.Shape.Channels;

    /// <summary>The axes on which the image tiles.</summary>
    public Wrap Wrap => _image.Shape.Wrap;

    /// <summary>Computes pixels. Their values do not depend on the region, or on what was rendered before.</summary>
    /// <param name="region">
    /// By default the whole image. Outside the image, an axis that wraps repeats and any other holds its edge.
    /// </param>
    /// <param name="frame">Any frame, whether the job lists it or not. A still is frame 0.</param>
    /// <param name="cancellationToken">Stops the work. The job can be used again afterwards.</param>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The region is empty, has an edge beyond ±2³⁰, or has more samples than an array holds.
    /// </exception>
    /// <exception cref="BadJobException">The job has no such frame, or needs more memory than there is.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public FloatImage Render(Rectangle? region = null, int frame = 0, CancellationToken cancellationToken = default)
    {
        var area = region is { } asked ? new Rect(asked.X, asked.Y, asked.Width, asked.Height) : _image.Shape.Bounds;
        if (area.IsEmpty || Math.Min(area.X, area.Y) < -Farthest
            || Math.Max((long)area.X + area.Width, (long)area.Y + area.Height) > Farthest)
        {
            throw new ArgumentOutOfRangeException(
                nameof(region), region, $"A region must hold a pixel, and lie within ±{Farthest} of the image's corner.");
        }

        var result = FloatImage.Unfilled(area.Width, area.Height, Channels);
        using var blobs = _job.Prepare(_image, frame, cancellationToken);
        var pieces = new TileGrid(area, PieceSide, PieceSide);
        MemoryRun.Spread(pieces.Count, _job.Run.Threads, index => Fill(pieces[index]), cancellationToken);
        return result;

        void Fill(Rect piece)
        {
            using var evaluator = new Evaluator(blobs, frame, null, cancellationToken);
            using var tile = evaluator.ReadInBlocks(_image, piece);
            for (var channel = 0; channel < Channels; channel++)
            {
                for (var y = piece.Y; y < piece.Bottom; y++)
                {
                    tile.Row(channel, y).CopyTo(result.Row(y - area.Y, channel)[(piece.X - area.X)..]);
                }
            }
        }
    }
}
