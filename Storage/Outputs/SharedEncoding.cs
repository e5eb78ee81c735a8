namespace RenderFarm.Storage.Outputs;

/// <summary>The slot of a stage that holds a file's pieces.</summary>
internal sealed record PieceSource(Stage Stage, int Slot = 0);

/// <summary>Gathers a job's rasters, so that those that are cut alike are encoded by one stage.</summary>
/// <param name="tile">The job's <c>tile</c>.</param>
internal sealed class SharedEncoding(int? tile)
{
    private readonly Dictionary<Cut, Group> _groups = [];

    /// <summary>Where the target's pieces will be. Its value must not be asked for until every output is planned.</summary>
    public Lazy<PieceSource> Add(EncodeTarget target, NodeOrigin origin)
    {
        StoreIfCutOtherwise(target);
        var cut = new Cut(target.Layout.Pieces, target.Image.IsAnimated);
        var group = _groups.GetValueOrDefault(cut) ?? (_groups[cut] = new Group(origin));
        var slot = group.Targets.Count;
        group.Targets.Add(target);
        return new Lazy<PieceSource>(() => new PieceSource(group.Stage, slot));
    }

    /// <summary>
    /// By default a task computes exactly one piece of the file. An image is stored in tiles first where the job names
    /// its own tile, or where the file's strips would be mostly border.
    /// </summary>
    private void StoreIfCutOtherwise(EncodeTarget target)
    {
        var pieces = target.Layout.Pieces;
        var isMostlyBorder = pieces.Rows > 1 && 2 * new FusedGroup([target.Image], null).Reach > pieces.TileHeight;
        target.Image.MustBeStored |= tile is not null || isMostlyBorder;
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
