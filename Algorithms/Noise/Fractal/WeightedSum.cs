using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>0.5 + Σ weight · (image − 0.5), for octaves that are changed after they are enlarged.</summary>
internal sealed class WeightedSum(IReadOnlyList<Octave> octaves, IReadOnlyList<ImageNode> images)
    : ImageNode(images[0].Shape, images, octaves.Any(octave => octave.Weight.IsAnimated))
{
    public override double Cost => 0.2 * images.Count * Shape.Channels;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var weights = evaluator.Remember(this, () => octaves.Select(octave => octave.Weight.At(evaluator.Frame)).ToArray());
        target.Fill(0.5f);
        for (var index = 0; index < images.Count; index++)
        {
            using var source = evaluator.Read(images[index], target.Area);
            Add(source, (float)weights[index], target);
        }
    }

    [MethodImpl(Kernel)]
    private static void Add(Tile source, float weight, Tile target)
    {
        for (var channel = 0; channel < target.Channels; channel++)
        {
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var from = source.PaddedRow(channel, y);
                var to = target.PaddedRow(channel, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    Store(to, x, Fma(Load<float>(from, x) - All(0.5f), All(weight), Load<float>(to, x)));
                }
            }
        }
    }
}
