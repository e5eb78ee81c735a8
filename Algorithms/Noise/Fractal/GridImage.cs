using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>A grid's values as they are drawn, one a pixel, before any cycle or change to linear light.</summary>
internal sealed class GridImage(NoiseGrid grid, ImageShape noise) : ImageNode(
    noise with { Width = grid.Width, Height = grid.Height }, grid.Saved is null ? [] : [grid.Saved])
{
    private readonly NoiseGrid _plain = grid with { CycleMethod = CycleMethod.Triangle, IsLinear = false };

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        var area = target.Area;
        using var saved = _plain.ReadSaved(evaluator, area.X, area.Y, area.Width, area.Height);
        for (var channel = 0; channel < target.Channels; channel++)
        {
            for (var y = area.Y; y < area.Bottom; y++)
            {
                var row = target.PaddedRow(channel, y);
                _plain.FillRow(
                    row,
                    channel,
                    y,
                    area.X,
                    area.Width,
                    0,
                    saved is null ? [] : saved.PaddedRow(_plain.SavedChannel(channel), y));
                for (var x = 0; x < area.Width; x += Count)
                {
                    Store(row, x, Load<float>(row, x) + All(0.5f));
                }
            }
        }
    }
}
