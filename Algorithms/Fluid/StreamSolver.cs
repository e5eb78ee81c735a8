using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Solves −∇²ψ = ω exactly, wave by wave. The flow along the contours of the stream function ψ has the curl ω and no
/// divergence, so it is the projection of any flow with that curl. Viscosity damps each wave on the way.
/// </summary>
internal sealed class StreamSolver(FluidGrid grid) : IDisposable
{
    private readonly Waves _across = new(grid.Width, grid.Shape.WrapsX);
    private readonly Waves _down = new(grid.Height, grid.Shape.WrapsY);
    private readonly Tile _turned = Tile.Rent(new Rect(0, 0, RoundUp(grid.Height) + Count, grid.Width), 1);

    /// <summary>Replaces the curl at the cells' corners by the stream function.</summary>
    /// <param name="viscosity">In square cells a step.</param>
    public void Solve(Span<float> plane, double viscosity)
    {
        var cells = plane[grid.Start(0)..];
        var turned = _turned.Plane(0);
        _down.Transform.Apply(cells, grid.Stride, grid.Width);
        Transpose(cells, grid.Stride, turned, _turned.Stride, grid.Width, grid.Height);
        _across.Transform.Apply(turned, _turned.Stride, grid.Height);
        Divide(turned, _across.Gains(viscosity), _down.Gains(viscosity));
        _across.Transform.Apply(turned, _turned.Stride, grid.Height);
        Transpose(turned, _turned.Stride, cells, grid.Stride, grid.Height, grid.Width);
        _down.Transform.Apply(cells, grid.Stride, grid.Width);
        grid.FillGhosts(plane, Mirror.Edge, Mirror.Edge);
    }

    public void Dispose()
    {
        _across.Transform.Dispose();
        _down.Transform.Dispose();
        _turned.Dispose();
    }

    [MethodImpl(Kernel)]
    private static void Transpose(
        ReadOnlySpan<float> from, int fromStride, Span<float> to, int toStride, int width, int height)
    {
        for (var y = 0; y < height; y += Count)
        {
            var rows = Vector512.Min(Indices + All(y), All(height - 1)) * All(fromStride);
            var x = 0;
            for (; x + 1 < width; x += 2)
            {
                var (column, next) = GatherPairs(from, rows + All(x));
                Store(to, x * toStride + y, column);
                Store(to, (x + 1) * toStride + y, next);
            }

            if (x < width)
            {
                Store(to, x * toStride + y, Gather(from, rows + All(x)));
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Divide(Span<float> waves, float[] gainsAcross, float[] gainsDown)
    {
        for (var x = 0; x < grid.Width; x++)
        {
            for (var y = 0; y < grid.Height; y += Count)
            {
                var at = x * _turned.Stride + y;
                var bend = All(_across.Bends[x]) + Load<float>(_down.Bends, y);
                var gain = All(gainsAcross[x]) * Load<float>(gainsDown, y) / bend;

                // A constant has no bend, and moves nothing.
                Store(waves, at, Load<float>(waves, at) * (gain & Vector512.GreaterThan(bend, Floats.Zero)));
            }
        }
    }

    private sealed class Waves
    {
        public Waves(int size, bool wraps)
        {
            Transform = new ColumnTransform(size, wraps);
            Bends = new float[RoundUp(size)];
            for (var wave = 0; wave < size; wave++)
            {
                var half = ScalarMath.SinTurns(Transform.Frequency(wave) / 2);
                Bends[wave] = (float)(4 * half * half);
            }
        }

        public ColumnTransform Transform { get; }

        /// <summary>What the negated second difference multiplies each wave by.</summary>
        public float[] Bends { get; }

        /// <summary>What one step of viscosity leaves of each wave, over the transforms' own gain.</summary>
        public float[] Gains(double viscosity)
        {
            var gains = new float[Bends.Length];
            for (var wave = 0; wave < gains.Length; wave++)
            {
                var radians = Math.Tau * Transform.Frequency(wave);
                var left = viscosity > 0 ? ScalarMath.Exp(-viscosity * radians * radians) : 1;
                gains[wave] = left > 1e-9 ? (float)(left / Transform.RoundTrip) : 0;
            }

            return gains;
        }
    }
}
