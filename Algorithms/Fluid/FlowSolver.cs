namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Stam's stable fluids on a staggered grid, in cells and steps. Between steps the flow is its stream function and its
/// drift. The drift never changes, which takes the mean of every force off a wrapped axis.
/// </summary>
internal sealed class FlowSolver(FluidSettings fluid) : IDisposable
{
    private readonly FluidGrid _grid = fluid.Grid;
    private readonly Stencils _stencils = new(fluid.Grid);
    private readonly StreamSolver _solver = new(fluid.Grid);
    private readonly Tile _stream = fluid.Grid.Rent(1);
    private readonly Tile _vectors = fluid.Grid.Rent(2);
    private readonly Tile _aim = fluid.Grid.Rent(2);
    private Tile _density = fluid.Grid.Rent(1);
    private Tile _spare = fluid.Grid.Rent(1);
    private float _driftX;
    private float _driftY;

    /// <summary>The flow through each cell's left face.</summary>
    public Tile U { get; private set; } = fluid.Grid.Rent(1);

    /// <summary>The flow through each cell's top face.</summary>
    public Tile V { get; private set; } = fluid.Grid.Rent(1);

    /// <summary>From each centre to where its fluid was before the last step.</summary>
    public Tile Travel { get; } = fluid.Grid.Rent(2);

    /// <summary>The transform spreads a NaN anywhere to every cell, and the mean would show it in any case.</summary>
    public bool IsFinite => float.IsFinite(_stencils.Average(_stream.Plane(0)) + _driftX + _driftY);

    /// <summary>
    /// Takes the first velocity, in units of length and time, and the first density. Either may be missing.
    /// </summary>
    public void Start(Tile? velocity, Tile? density)
    {
        density?.CopyTo(_density);
        _grid.FillGhosts(_density.Plane(0), Mirror.Even, Mirror.Even);
        for (var channel = 0; channel < 2 && velocity is not null; channel++)
        {
            for (var y = 0; y < _grid.Height; y++)
            {
                velocity.Row(channel, y).CopyTo(_vectors.Plane(channel)[_grid.Start(y)..]);
            }

            _stencils.Scale(_vectors.Plane(channel), (float)fluid.CellsPerStep, _vectors.Plane(channel));
        }

        _stencils.Push(_vectors, U.Plane(0), V.Plane(0));
        _driftX = _grid.Shape.WrapsX ? _stencils.Average(U.Plane(0)) : 0;
        _driftY = _grid.Shape.WrapsY ? _stencils.Average(V.Plane(0)) : 0;
        Project(0);
    }

    public Blob Save()
    {
        var size = _grid.PlaneSize;
        var blob = Blob.Rent<float>(2 + (fluid.IsBuoyant ? 2 : 1) * size);
        var state = blob.As<float>();
        (state[0], state[1]) = (_driftX, _driftY);
        _stream.Plane(0)[..size].CopyTo(state[2..]);
        _density.Plane(0)[..(fluid.IsBuoyant ? size : 0)].CopyTo(state[(2 + size)..]);
        return blob;
    }

    public void Restore(Blob checkpoint)
    {
        var state = checkpoint.As<float>();
        (_driftX, _driftY) = (state[0], state[1]);
        state.Slice(2, _grid.PlaneSize).CopyTo(_stream.Plane(0));
        state[(2 + _grid.PlaneSize)..].CopyTo(_density.Plane(0));
        _stencils.Flow(_stream.Plane(0), _driftX, _driftY, U.Plane(0), V.Plane(0));
    }

    public void Step(int step)
    {
        var puffs = fluid.Puffs(step);
        Trace();
        U = Carried(U, -1, 1);
        V = Carried(V, -_grid.Stride, 1);
        _stencils.FillFaceGhosts(U.Plane(0), V.Plane(0));
        if (fluid.IsBuoyant)
        {
            CarryDensity(step, puffs);
        }

        var confinement = (float)Math.Min(1, fluid.Time.Value(fluid.Vorticity, step) * fluid.Dt);
        var lift = (float)(fluid.Time.Value(fluid.Buoyancy, step) * fluid.Dt * fluid.CellsPerStep);
        _stencils.Forces(Spin().Plane(0), confinement, _density.Plane(0), lift, _vectors);
        Array.ForEach(puffs, puff => puff.Push(_vectors, _grid));
        _stencils.Push(_vectors, U.Plane(0), V.Plane(0));
        Project(fluid.Time.Value(fluid.Viscosity, step) * fluid.CellsPerStep * fluid.Cells);
    }

    /// <summary>Takes the divergence out of <see cref="U"/> and <see cref="V"/>, and diffuses them.</summary>
    public void Project(double viscosity)
    {
        _stencils.Curl(U.Plane(0), V.Plane(0), _stream.Plane(0));
        _solver.Solve(_stream.Plane(0), viscosity);
        _stencils.Flow(_stream.Plane(0), _driftX, _driftY, U.Plane(0), V.Plane(0));
    }

    /// <summary>The velocity at the centres, valid until the solver is next used.</summary>
    public Tile Velocity()
    {
        _stencils.Centre(U.Plane(0), V.Plane(0), _vectors);
        _stencils.Balance(_vectors, _spare.Plane(0));
        return _vectors;
    }

    /// <summary>The vorticity at the centres, valid until the solver is next used.</summary>
    public Tile Spin()
    {
        _stencils.Curl(U.Plane(0), V.Plane(0), _aim.Plane(0));
        _stencils.Centre(_aim.Plane(0), _spare.Plane(0));
        return _spare;
    }

    public void Dispose()
    {
        _solver.Dispose();
        Array.ForEach([_stream, _vectors, _aim, _density, _spare, U, V, Travel], field => field.Dispose());
    }

    /// <summary>Follows the flow backward by the midpoint rule.</summary>
    private void Trace()
    {
        _stencils.Centre(U.Plane(0), V.Plane(0), _vectors);
        Aim(_vectors, 0, -0.5f);
        Advection.Carry(_vectors, _aim, Travel, _grid.Cells, [-1, -1]);
        _grid.FillVectorGhosts(Travel);
    }

    private void CarryDensity(int step, Puff[] puffs)
    {
        if (fluid.Spread(step, _grid.Shape) is > 0 and var variance)
        {
            using var spread =
                new Diffusion(variance).Read(region => Borders.Read(_grid.Shape, region, _density.View), _grid.Cells);
            spread.CopyTo(_density);
            _grid.FillGhosts(_density.Plane(0), Mirror.Even, Mirror.Even);
        }

        _density = Carried(_density, 0, (float)fluid.Kept(step));
        Array.ForEach(puffs, puff => puff.Pour(_density, _grid.Cells, _grid.Shape));
        _grid.FillGhosts(_density.Plane(0), Mirror.Even, Mirror.Even);
    }

    /// <summary>A field after the travel, in the spare tile. Its old tile becomes the spare.</summary>
    private Tile Carried(Tile field, int neighbour, float gain)
    {
        var carried = _spare;
        Aim(Travel, neighbour, 1);
        Advection.Carry(field, _aim, carried, _grid.Cells, [gain]);
        _spare = field;
        return carried;
    }

    private void Aim(Tile travel, int neighbour, float scale)
    {
        _stencils.Aim(travel, 0, neighbour, scale, _aim);
        _stencils.Aim(travel, 1, neighbour, scale, _aim);
    }
}
