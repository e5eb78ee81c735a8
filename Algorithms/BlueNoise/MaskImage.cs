using RenderFarm.Algorithms.BlueNoise.Parallel;
using RenderFarm.Algorithms.BlueNoise.Sequential;

namespace RenderFarm.Algorithms.BlueNoise;

internal enum MaskMethod
{
    Auto,
    Classic,
    Simple,
    Parallel,
}

/// <summary>
/// Finished masks as an image. Each channel has stages of its own, and frames cycle through the layers.
/// </summary>
internal sealed class MaskImage : ImageNode
{
    /// <summary>Up to here one task takes well under a second, and rounds would save nothing.</summary>
    private const int MostSamplesForAuto = 1 << 20;

    /// <summary>The parallel method's thresholds suit a plane, and a thinner mask is more like a line.</summary>
    private const int ThinnestPlane = 32;

    private readonly Channel[] _channels;
    private readonly int _layers;

    private MaskImage(ImageShape shape, Channel[] channels, int layers)
        : base(shape, [.. channels.Select(channel => channel.Stage)], changesWithTime: layers > 1) =>
        (_channels, _layers) = (channels, layers);

    /// <summary>What <see cref="MaskMethod.Auto"/> stands for at this size.</summary>
    public static MaskMethod MethodFor(Mask mask)
    {
        var isThin = Math.Min(mask.Width, mask.Height) < ThinnestPlane;
        return mask.Samples <= (isThin ? RankingChain.MostSamples : MostSamplesForAuto)
            ? MaskMethod.Classic
            : MaskMethod.Parallel;
    }

    public static MaskImage Of(Mask mask, MaskMethod method, int channels, Wrap wrap) => new(
        new ImageShape(mask.Width, mask.Height, channels, wrap),
        [.. Enumerable.Range(0, channels)
            .Select(index => Build(mask with { Seed = Hash.Combine(mask.Seed, index) }, method))],
        mask.Layers);

    public override void Render(Evaluator evaluator, Tile target)
    {
        var layer = ScalarMath.Modulo(evaluator.Frame, _layers);
        foreach (var (index, (stage, chunks)) in _channels.Index())
        {
            chunks.ReadInto(evaluator.Blobs, stage.ResultFor(0), layer, target, index, Mask.Values - 1);
        }
    }

    private static Channel Build(Mask mask, MaskMethod method)
    {
        if (method == MaskMethod.Parallel)
        {
            var ranks = new RankedBlocks(new KeyCounts(new ThinningRounds(mask)));
            return new Channel(ranks, ranks.Chunks);
        }

        var chain = new RankingChain(mask, method == MaskMethod.Classic);
        return new Channel(chain, chain.Chunks);
    }

    private sealed record Channel(Stage Stage, MaskChunks Chunks);
}
