using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Thumbnails;

/// <summary>A stage through whose tasks an output's pixels go, and which can sample them on the way.</summary>
internal interface IThumbnailSource
{
    /// <summary>The part of the image that each task sees.</summary>
    TileGrid Pieces { get; }

    /// <summary>Null unless this stage makes its job's thumbnail.</summary>
    ThumbnailPlan? Thumbnail { get; set; }

    /// <summary>The pass that shows the frame at a position in the job's list.</summary>
    Pass PassShowing(int position, IReadOnlyList<int> frames);
}

/// <summary>
/// How a job gets a thumbnail with no task of its own. The tasks that encode its first picture sample the pixels that
/// they have in hand, and leave a patch each beside their piece, so neither size nor format matters.
/// </summary>
internal sealed class ThumbnailPlan
{
    public const int LongestSide = 128;

    /// <summary>The slot of a task's patch, apart from those of its pieces.</summary>
    public const int Slot = -1;

    /// <summary>Bounds the blobs that a huge image adds.</summary>
    private const int MostPiecesAcross = 64;

    private readonly TileGrid _pieces;

    private ThumbnailPlan(OutputPlan output, IThumbnailSource source, IReadOnlyList<int> frames)
    {
        Output = output;
        Passes = [.. new[] { 0, frames.Count / 2 }.Select(position => source.PassShowing(position, frames)).Distinct()];
        _pieces = source.Pieces;
        Across = Axis(_pieces.Area.Width, _pieces.TileWidth, _pieces.Columns);
        Down = Axis(_pieces.Area.Height, _pieces.TileHeight, _pieces.Rows);
    }

    public OutputPlan Output { get; }

    /// <summary>The first frame's, which comes soon, and the middle one's, since a simulation starts empty.</summary>
    public List<Pass> Passes { get; }

    public ThumbnailAxis Across { get; }

    public ThumbnailAxis Down { get; }

    /// <summary>Has the first output with pixels make a thumbnail. Null where there is none.</summary>
    public static ThumbnailPlan? AddTo(JobGraph graph)
    {
        foreach (var output in graph.Outputs)
        {
            if (output.Stages[0] is IThumbnailSource source)
            {
                return source.Thumbnail = new ThumbnailPlan(output, source, graph.Job.Settings.Frames);
            }
        }

        return null;
    }

    public bool HasPatch(long part) =>
        Down.CellsOf(_pieces[part].Y).Count > 0 && Across.CellsOf(_pieces[part].X).Count > 0;

    /// <summary>Null where the task has no patch to make.</summary>
    public PatchSampler? SamplerFor(StageTask task, int channels) =>
        Passes.Contains(task.Pass) && HasPatch(task.Part) ? new(this, task, _pieces[task.Part], channels) : null;

    private ThumbnailAxis Axis(int length, int pieceLength, int pieces)
    {
        var longest = Math.Max(_pieces.Area.Width, _pieces.Area.Height);
        var cells = (int)Math.Clamp(((long)length * LongestSide + longest / 2) / longest, 1, length);
        var isInStrips = _pieces.Columns == 1 || _pieces.Rows == 1;
        return new ThumbnailAxis(length, cells, pieceLength, isInStrips ? 1 : ScalarMath.DivideUp(pieces, MostPiecesAcross));
    }
}
