using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Pyramids;

/// <summary>An octave's share of a sum, by frame.</summary>
internal sealed record OctaveWeight(Func<int, double> At, bool IsAnimated)
{
    public static OctaveWeight Whole { get; } = new(_ => 1, false);

    public static OctaveWeight Negated { get; } = new(_ => -1, false);
}

/// <summary>start + Σ weight · (image − middle), in order, for images of one shape.</summary>
internal sealed class WeightedSum(
    IReadOnlyList<ImageNode> images, IReadOnlyList<OctaveWeight> shares, float middle, float start)
    : ImageNode(images[0].Shape, images, shares.Any(share => share.IsAnimated))
{
    public override double Cost => 0.2 * images.Count * Shape.Channels;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var weights = evaluator.Remember(this, () => shares.Select(share => share.At(evaluator.Frame)).ToArray());
        target.Fill(start);
        for (var index = 0; index < images.Count; index++)
        {
            using var source = evaluator.Read(images[index], target.Area);
            Add(source, (float)weights[index], target);
        }
    }

    [MethodImpl(Kernel)]
    private void Add(Tile source, float weight, Tile target)
    {
        for (var channel = 0; channel < target.Channels; channel++)
        {
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var from = source.PaddedRow(channel, y);
                var to = target.PaddedRow(channel, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    Store(to, x, Fma(Load<float>(from, x) - All(middle), All(weight), Load<float>(to, x)));
                }
            }
        }
    }
}
