using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>Draws each particle as a streak that is longer and brighter the faster it goes.</summary>
internal sealed class ParticleImage(FluidSettings fluid, FlowChain flow) : ImageNode(fluid.Image, [flow])
{
    /// <summary>The time that a streak covers, and the most of either side that it may.</summary>
    private const double Exposure = 0.05;

    private const double LongestStreak = 0.03;

    /// <summary>The speed at which a streak is white.</summary>
    private const double WhiteSpeed = 0.4;

    private readonly double _radius = Math.Max(1, Math.Max(fluid.Image.Width, fluid.Image.Height) / 1000.0);

    public override double Cost => 8;

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        target.Fill(0);
        var (grid, area) = (fluid.Grid, target.Area);
        var (scaleX, scaleY) = ((double)Shape.Width / grid.Width, (double)Shape.Height / grid.Height);
        var reachX = All((float)((area.Width / 2.0 + _radius + 2) / scaleX + LongestStreak * grid.Width));
        var reachY = All((float)((area.Height / 2.0 + _radius + 2) / scaleY + LongestStreak * grid.Height));
        var groups = flow.ReadView(evaluator).As<Particles>();
        for (var lapY = Shape.WrapsY ? -1 : 0; lapY <= (Shape.WrapsY ? 1 : 0); lapY++)
        {
            for (var lapX = Shape.WrapsX ? -1 : 0; lapX <= (Shape.WrapsX ? 1 : 0); lapX++)
            {
                var middleX = All((float)((area.X + area.Width / 2.0) / scaleX - lapX * grid.Width));
                var middleY = All((float)((area.Y + area.Height / 2.0) / scaleY - lapY * grid.Height));
                for (var index = 0; index < groups.Length; index++)
                {
                    ref var group = ref groups[index];
                    var near = Vector512.LessThan(Vector512.Abs(group.X - middleX), reachX)
                        & Vector512.LessThan(Vector512.Abs(group.Y - middleY), reachY)
                        & First(fluid.Particles - index * Count);
                    for (var lanes = near.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
                    {
                        var lane = (int)ulong.TrailingZeroCount(lanes);
                        var x = group.X[lane] * scaleX + lapX * Shape.Width - 0.5;
                        var y = group.Y[lane] * scaleY + lapY * Shape.Height - 0.5;
                        Draw(target, x, y, group.U[lane] / fluid.CellsPerStep, group.V[lane] / fluid.CellsPerStep);
                    }
                }
            }
        }
    }

    /// <summary>Where streaks cross, the brighter shows, so their order does not matter.</summary>
    [MethodImpl(Kernel)]
    private void Draw(Tile target, double x, double y, double u, double v)
    {
        var time = Exposure * fluid.Cells;
        var (shareX, shareY) = (u * time / fluid.Grid.Width, v * time / fluid.Grid.Height);
        var cut = LongestStreak / Math.Max(LongestStreak, Math.Sqrt(shareX * shareX + shareY * shareY));
        var (tailX, tailY) = ((float)(-shareX * cut * Shape.Width), (float)(-shareY * cut * Shape.Height));
        var light = All((float)Math.Min(1, 0.25 + 0.75 * Math.Sqrt(u * u + v * v) / WhiteSpeed));
        var overSquare = All(1 / (tailX * tailX + tailY * tailY + 1e-6f));
        var whole = (int)x;
        var box = target.Area.Intersect(Rect.FromEdges(
            (int)Math.Floor(x + Math.Min(0, tailX) - _radius),
            (int)Math.Floor(y + Math.Min(0, tailY) - _radius),
            (int)Math.Ceiling(x + Math.Max(0, tailX) + _radius) + 1,
            (int)Math.Ceiling(y + Math.Max(0, tailY) + _radius) + 1));
        for (var rowY = box.Y; rowY < box.Bottom && !box.IsEmpty; rowY++)
        {
            var row = target.PaddedRow(0, rowY);
            var down = All((float)(rowY - y));
            for (var at = (box.X - target.Area.X) & -Count; at < box.Right - target.Area.X; at += Count)
            {
                var across = ToFloats(Indices + All(target.Area.X + at - whole)) - All((float)(x - whole));
                var along = Clamp((across * All(tailX) + down * All(tailY)) * overSquare, 0, 1);
                var (offX, offY) = (across - along * All(tailX), down - along * All(tailY));
                var cover = Clamp(All((float)_radius) - Vector512.Sqrt(offX * offX + offY * offY), 0, 1);
                Store(row, at, Max(Load<float>(row, at), cover * light * (All(1f) - along * All(0.75f))));
            }
        }
    }
}
