namespace RenderFarm.Storage.Outputs;

/// <summary>The slot of a stage that holds a file's pieces.</summary>
internal sealed record PieceSource(Stage Stage, int Slot = 0);

/// <summary>Gathers a job's rasters, so that those that are cut alike are encoded by one stage.</summary>
/// <param name="tile">The job's <c>tile</c>.</param>
internal sealed class SharedEncoding(int? tile)
{
    private const int MostPixelsForOneTask = 1 << 22;

    private readonly Dictionary<Cut, Group> _groups = [];

    /// <summary>
    /// Where the target's pieces will be. Its value must not be asked for until every output is planned.
    /// </summary>
    public Lazy<PieceSource> Add(EncodeTarget target, NodeOrigin origin)
    {
        StoreIfCutOtherwise(target.Image, target.Layout.Pieces);
        var cut = new Cut(target.Layout.Pieces, target.Image.IsAnimated);
        var group = _groups.GetValueOrDefault(cut) ?? (_groups[cut] = new Group(origin));
        var slot = group.Targets.Count;
        group.Targets.Add(target);
        return new Lazy<PieceSource>(() => new PieceSource(group.Stage, slot));
    }

    /// <summary>
    /// By default a task computes exactly one piece of the file. An image is stored in tiles first where the job names
    /// its own tile, where the file's strips would be mostly border, or where one task would draw a large image alone.
    /// </summary>
    public void StoreIfCutOtherwise(ImageNode image, TileGrid pieces)
    {
        var isMostlyBorder = pieces.Rows > 1 && 2 * new FusedGroup([image], null).Reach > pieces.TileHeight;
        var isLargeAndWhole = pieces.Count == 1 && pieces.Area.Pixels > MostPixelsForOneTask;
        image.MustBeStored |= tile is not null || isMostlyBorder || isLargeAndWhole;
    }

    private sealed record Cut(TileGrid Pieces, bool IsAnimated);

    private sealed class Group(NodeOrigin origin)
    {
        public List<EncodeTarget> Targets { get; } = [];

        public EncodeStage Stage => field ??= Build();

        private EncodeStage Build()
        {
            var stage = new EncodeStage(Targets);
            var key = string.Join(' ', Targets.Select(target => $"{target.Image.Key} {target.Encoding}"));
            ContentKey.Assign(stage, key, origin);
            return stage;
        }
    }
}
