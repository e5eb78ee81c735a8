using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// One step of the dye: it diffuses, is carried and fades, and the emitters pour. Each block reads only as far as the
/// flow in that block has come, so a fast jet does not widen the border everywhere.
/// </summary>
internal sealed class DyeStep
{
    /// <summary>A block that would read more pixels than this is left to <see cref="FarAdvection"/>.</summary>
    public const int LargestSource = 1 << 20;

    private const int BlockWidth = 256;
    private const int BlockHeight = 64;

    private readonly FluidSettings _fluid;
    private readonly Blob _travel;
    private readonly DyeTally[] _tallies;
    private readonly float[] _gains;
    private readonly Diffusion _diffusion;
    private readonly Puff[] _puffs;

    /// <param name="tallies">The whole image's, of the step before. They become this step's, of the area taken.</param>
    public DyeStep(FluidSettings fluid, int step, Blob travel, DyeTally[] tallies)
    {
        (_fluid, _travel, _tallies, _puffs) = (fluid, travel, tallies, fluid.Puffs(step));
        _diffusion = new Diffusion(fluid.Spread(step, fluid.Image));
        _gains = new float[tallies.Length];
        for (var channel = 0; channel < tallies.Length; channel++)
        {
            var gain = tallies[channel].Correction * fluid.Kept(step);
            _gains[channel] = (float)gain;
            tallies[channel] = new DyeTally((long)(tallies[channel].Stored * gain), 0, 0);
        }
    }

    /// <summary>An area's dye after the step, from a way to read any region before it.</summary>
    public Tile Take(Func<Rect, Tile> read, Rect area, CancellationToken cancellation)
    {
        var (image, grid) = (_fluid.Image, _fluid.Grid);
        var enlargement = new Enlargement(grid, image, smooths: true);
        var dye = Tile.Rent(area, image.Channels);
        var blocks = new TileGrid(area, BlockWidth, BlockHeight);
        var far = new List<Tile>();
        for (var index = 0L; index < blocks.Count; index++)
        {
            var block = blocks[index];
            using var travel = Tile.Rent(block, 2);
            enlargement.Fill(_travel, 0, (float)image.Width / grid.Width, travel);
            enlargement.Fill(_travel, 1, (float)image.Height / grid.Height, travel);
            var (left, right) = Reach(travel, 0, image.Width);
            var (top, bottom) = Reach(travel, 1, image.Height);
            var reach = Rect.FromEdges(left, top, right + 1, bottom + 1);
            if (reach.Pixels > LargestSource)
            {
                far.Add(travel.View(block));
                continue;
            }

            using var source = Diffused(reach);
            Advection.Carry(source, travel, dye, block, _gains);
            Pour(dye, block);
        }

        new FarAdvection(image, _diffusion.Radius + Advection.After).Carry(Diffused, far, dye, _gains);
        foreach (var travel in far)
        {
            Pour(dye, travel.Area);
            travel.Dispose();
        }

        return dye;

        Tile Diffused(Rect region)
        {
            cancellation.ThrowIfCancellationRequested();
            return _diffusion.Read(read, region);
        }
    }

    /// <summary>
    /// Holds a travel to one lap of the image, and measures the first and last pixels that it leads to.
    /// </summary>
    [MethodImpl(Kernel)]
    private static (int First, int Last) Reach(Tile travel, int axis, int size)
    {
        var area = travel.Area;
        var (first, last) = (All(float.MaxValue), All(float.MinValue));
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var row = travel.PaddedRow(axis, y);
            for (var x = 0; x < area.Width; x += Count)
            {
                var way = Clamp(Load<float>(row, x), -size, size);
                Store(row, x, way);
                var end = Vector512.Floor(way) + ToFloats(axis == 0 ? Indices + All(area.X + x) : All(y));
                end = Select(First(area.Width - x), end, All(end.ToScalar()));
                first = Min(first, end);
                last = Max(last, end);
            }
        }

        return ((int)Least(first) - Advection.Before, (int)Greatest(last) + Advection.After);
    }

    private void Pour(Tile dye, Rect block)
    {
        Span<long> carried = stackalloc long[dye.Channels];
        for (var channel = 0; channel < dye.Channels; channel++)
        {
            carried[channel] = DyeTally.Total(dye, channel, block);
        }

        var touched = false;
        foreach (var puff in _puffs)
        {
            touched |= puff.Pour(dye, block, _fluid.Image);
        }

        for (var channel = 0; channel < dye.Channels; channel++)
        {
            var stored = touched ? DyeTally.Total(dye, channel, block) : carried[channel];
            _tallies[channel] = _tallies[channel].Add(carried[channel], stored);
        }
    }
}
