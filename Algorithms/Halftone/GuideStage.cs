using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>
/// What every iteration reads and none changes, a byte a sample: the grain, each colour's tone, and the number of the
/// filter's angle where there are several.
/// </summary>
internal sealed class GuideStage : TiledStage
{
    public const int GrainChannel = 0;
    public const int FirstTone = 1;

    private static readonly WordPacking Packing = new(Quantum.Byte, Quantum.Byte);

    private readonly ImageNode _packed;

    private GuideStage(ImageNode packed, int colors)
        : base(packed.Shape, [packed], packed.IsAnimated) => (_packed, Colors) = (packed, colors);

    public int Colors { get; }

    public override string Kind => "tiles";

    public override long PassBytes => WordPacking.BytesOf(Shape);

    protected override int PreferredTile => 512;

    public static GuideStage Of(ImageNode grain, ImageNode tones, ImageNode? directions)
    {
        List<ChannelSource> sources = [new(grain, 0)];
        sources.AddRange(Enumerable.Range(0, tones.Shape.Channels).Select(channel => new ChannelSource(tones, channel)));
        if (directions is not null)
        {
            sources.Add(new ChannelSource(directions, 0));
        }

        return new GuideStage(new PackedChannels(tones.Shape, sources), tones.Shape.Channels);
    }

    public override void Run(StageTask task)
    {
        using var evaluator = task.Evaluator();
        using var pixels = evaluator.ReadInBlocks(_packed, Grid[task.Part]);
        WriteTile(task, pixels);
    }

    protected override Blob Pack(Tile pixels, Rect chunk) => Packing.Pack(pixels, chunk);

    protected override void Unpack(Blob blob, Rect chunk, Tile target) => Packing.Unpack(blob, chunk, target);
}
