using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Differences and means on the staggered grid, in cells and steps. Each leaves its result's ghosts filled.
/// <code>
///   ψ, ω ── v ──┐
///     u   centre│
///     └─────────┘
/// </code>
/// </summary>
internal sealed class Stencils(FluidGrid grid)
{
    /// <summary>The flow along a stream function's contours, on top of a steady drift.</summary>
    [MethodImpl(Kernel)]
    public void Flow(ReadOnlySpan<float> stream, float driftX, float driftY, Span<float> u, Span<float> v)
    {
        var stride = grid.Stride;
        for (var y = 0; y < grid.Height; y++)
        {
            for (int at = grid.Start(y), end = at + grid.Width; at < end; at += Count)
            {
                var here = Load(stream, at);
                Store(u, at, Load(stream, at + stride) - here + All(driftX));
                Store(v, at, here - Load(stream, at + 1) + All(driftY));
            }
        }

        FillFaceGhosts(u, v);
    }

    [MethodImpl(Kernel)]
    public void Curl(ReadOnlySpan<float> u, ReadOnlySpan<float> v, Span<float> curl)
    {
        var stride = grid.Stride;
        for (var y = 0; y < grid.Height; y++)
        {
            for (int at = grid.Start(y), end = at + grid.Width; at < end; at += Count)
            {
                Store(curl, at, Load(v, at) - Load(v, at - 1) - (Load(u, at) - Load(u, at - stride)));
            }
        }

        grid.FillGhosts(curl, Mirror.Edge, Mirror.Edge);
    }

    /// <summary>From the faces to the centres.</summary>
    public void Centre(ReadOnlySpan<float> u, ReadOnlySpan<float> v, Tile vectors)
    {
        Mean(u, 0, 1, vectors.Plane(0), adds: false);
        Mean(v, 0, grid.Stride, vectors.Plane(1), adds: false);
        grid.FillVectorGhosts(vectors);
    }

    /// <summary>From the corners to the centres.</summary>
    [MethodImpl(Kernel)]
    public void Centre(ReadOnlySpan<float> curl, Span<float> centred)
    {
        var stride = grid.Stride;
        for (var y = 0; y < grid.Height; y++)
        {
            for (int at = grid.Start(y), end = at + grid.Width; at < end; at += Count)
            {
                var sum = Load(curl, at) + Load(curl, at + 1) + Load(curl, at + stride) + Load(curl, at + stride + 1);
                Store(centred, at, sum * All(0.25f));
            }
        }

        grid.FillGhosts(centred, Mirror.Odd, Mirror.Odd);
    }

    /// <summary>Adds vectors at the centres to the faces.</summary>
    public void Push(Tile vectors, Span<float> u, Span<float> v)
    {
        grid.FillVectorGhosts(vectors);
        Mean(vectors.Plane(0), -1, 0, u, adds: true);
        Mean(vectors.Plane(1), -grid.Stride, 0, v, adds: true);
        FillFaceGhosts(u, v);
    }

    /// <summary>
    /// Blurs each component of centred velocity across itself, as centring has blurred it along itself. Central
    /// differences then find no divergence in it, as differences between faces find none on the grid.
    /// </summary>
    public void Balance(Tile vectors, Span<float> spare)
    {
        for (var channel = 0; channel < 2; channel++)
        {
            var across = channel == 0 ? grid.Stride : 1;
            Mean(vectors.Plane(channel), -across, across, spare, adds: false);
            Mean(vectors.Plane(channel), 0, 0, spare, adds: true);
            Scale(spare, 0.5f, vectors.Plane(channel));
        }

        grid.FillVectorGhosts(vectors);
    }

    /// <summary>Vorticity confinement, which pushes around each vortex the way that it turns, and buoyancy.</summary>
    [MethodImpl(Kernel)]
    public void Forces(ReadOnlySpan<float> spin, float confinement, ReadOnlySpan<float> density, float lift, Tile forces)
    {
        var stride = grid.Stride;
        var across = forces.Plane(0);
        var down = forces.Plane(1);
        for (var y = 0; y < grid.Height; y++)
        {
            for (int at = grid.Start(y), end = at + grid.Width; at < end; at += Count)
            {
                var inwardX = Vector512.Abs(Load(spin, at + 1)) - Vector512.Abs(Load(spin, at - 1));
                var inwardY = Vector512.Abs(Load(spin, at + stride)) - Vector512.Abs(Load(spin, at - stride));
                var length = Vector512.Sqrt(inwardX * inwardX + inwardY * inwardY + All(1e-14f));

                // Past a radian a step, a push in proportion to the spin would grow without bound.
                var push = Clamp(Load(spin, at), -1, 1) * All(confinement) / length;
                Store(across, at, inwardY * push);
                Store(down, at, -inwardX * push - Load(density, at) * All(lift));
            }
        }
    }

    /// <summary>
    /// Takes one component of a travel from the centres to another field's samples, and keeps its ends on the grid.
    /// </summary>
    /// <param name="neighbour">The offset of the other centre beside a sample, or 0 for samples at the centres.</param>
    [MethodImpl(Kernel)]
    public void Aim(Tile travel, int axis, int neighbour, float scale, Tile aim)
    {
        var (size, wraps) = axis == 0 ? (grid.Width, grid.Shape.WrapsX) : (grid.Height, grid.Shape.WrapsY);
        var wall = neighbour == (axis == 0 ? -1 : -grid.Stride) ? 0 : -0.5f;
        var from = travel.Plane(axis);
        var to = aim.Plane(axis);
        for (var y = 0; y < grid.Height; y++)
        {
            for (int x = 0, at = grid.Start(y); x < grid.Width; x += Count, at += Count)
            {
                var way = (Load<float>(from, at) + Load<float>(from, at + neighbour)) * All(scale / 2);
                var back = All(wall) - ToFloats(axis == 0 ? Indices + All(x) : All(y));
                if (wraps)
                {
                    way -= All((float)size) * Vector512.Floor((way - back) * All(1f / size));
                }

                // This also catches a NaN, and a way too long for a float to fold.
                Store(to, at, Min(Max(way, back), back + All((float)size)));
            }
        }
    }

    /// <summary>The mean over the cells. One task adds them all, always in this order.</summary>
    [MethodImpl(Kernel)]
    public float Average(ReadOnlySpan<float> plane)
    {
        var total = Floats.Zero;
        for (var y = 0; y < grid.Height; y++)
        {
            var row = Floats.Zero;
            for (var x = 0; x < grid.Width; x += Count)
            {
                row += Load(plane, grid.Start(y) + x) & First(grid.Width - x);
            }

            total += row;
        }

        var sum = 0.0;
        for (var lane = 0; lane < Count; lane++)
        {
            sum += total[lane];
        }

        return (float)(sum / grid.Cells.Pixels);
    }

    [MethodImpl(Kernel)]
    public void Scale(ReadOnlySpan<float> from, float scale, Span<float> to)
    {
        for (var at = 0; at < grid.PlaneSize; at += Count)
        {
            Store(to, at, Load(from, at) * All(scale));
        }
    }

    public void FillFaceGhosts(Span<float> u, Span<float> v)
    {
        grid.FillGhosts(u, Mirror.Edge, Mirror.Even);
        grid.FillGhosts(v, Mirror.Even, Mirror.Edge);
    }

    [MethodImpl(Kernel)]
    private void Mean(ReadOnlySpan<float> from, int one, int other, Span<float> to, bool adds)
    {
        for (var y = 0; y < grid.Height; y++)
        {
            for (int at = grid.Start(y), end = at + grid.Width; at < end; at += Count)
            {
                var mean = (Load(from, at + one) + Load(from, at + other)) * All(0.5f);
                Store(to, at, adds ? Load<float>(to, at) + mean : mean);
            }
        }
    }
}
