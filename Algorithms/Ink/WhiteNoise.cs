using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Ink;

/// <summary>One channel of independent values from 0 to 1, the same in every frame.</summary>
internal sealed class WhiteNoise(ImageShape shape, ulong seed) : ImageNode(shape with { Channels = 1 }, [])
{
    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var key = Hash.Combine(seed, y);
            var row = target.PaddedRow(0, y);
            for (var x = 0; x < target.Width; x += Count)
            {
                Store(row, x, Hash.Unit(Hash.At(key, Indices + All(target.Area.X + x))));
            }
        }
    }
}
