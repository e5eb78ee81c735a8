using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>Sixteen specks that ride the flow, in cells from the grid's corner and cells a step.</summary>
internal readonly record struct Particles(Floats X, Floats Y, Floats U, Floats V)
{
    public static Blob Scatter(FluidSettings fluid)
    {
        var blob = Blob.Rent<Particles>(RoundUp(fluid.Particles) / Count);
        var groups = blob.As<Particles>();
        for (var group = 0; group < groups.Length; group++)
        {
            var numbers = Indices + All(group * Count);
            var x = Hash.Unit(Hash.At(Hash.Combine(fluid.Seed, -1), numbers)) * All((float)fluid.Grid.Width);
            var y = Hash.Unit(Hash.At(Hash.Combine(fluid.Seed, -2), numbers)) * All((float)fluid.Grid.Height);
            groups[group] = new Particles(x, y, Floats.Zero, Floats.Zero);
        }

        return blob;
    }

    /// <summary>Moves every speck by the midpoint rule, for so many steps' time.</summary>
    [MethodImpl(Kernel)]
    public static void Move(Blob particles, FluidGrid grid, Tile velocity, float time)
    {
        foreach (ref var group in particles.As<Particles>())
        {
            var here = group.Feeling(grid, velocity);
            var halfway = here.Moved(grid, time / 2).Feeling(grid, velocity);
            group = (here with { U = halfway.U, V = halfway.V }).Moved(grid, time);
        }
    }

    private static Floats Confine(Floats position, float size, bool wraps) =>
        Clamp(wraps ? position - All(size) * Vector512.Floor(position / All(size)) : position, 0, size);

    private Particles Moved(FluidGrid grid, float time) => this with
    {
        X = Confine(X + U * All(time), grid.Width, grid.Shape.WrapsX),
        Y = Confine(Y + V * All(time), grid.Height, grid.Shape.WrapsY),
    };

    private Particles Feeling(FluidGrid grid, Tile velocity)
    {
        var (x, y) = (X - All(0.5f), Y - All(0.5f));
        var (left, top) = (Vector512.Floor(x), Vector512.Floor(y));
        var corners =
            Truncate(top) * All(grid.Stride) + Truncate(left) + All(grid.Start(-Advection.Before) - Advection.Before);
        return this with
        {
            U = Advection.Sample(velocity.Plane(0), grid.Stride, corners, x - left, y - top),
            V = Advection.Sample(velocity.Plane(1), grid.Stride, corners, x - left, y - top),
        };
    }
}
