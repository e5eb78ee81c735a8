namespace RenderFarm.Algorithms.Fluid;

internal enum FluidView
{
    Dye,
    Velocity,
    Vorticity,
    Particles,
}

/// <summary>A fluid step's checked parameters. The image's longer side is one unit of length.</summary>
internal sealed record FluidSettings(ImageShape Image, FluidGrid Grid, Timeline Time, double Dt, ulong Seed)
{
    public required FluidView Show { get; init; }

    public required Track Viscosity { get; init; }

    public required Track Diffusion { get; init; }

    public required Track Fade { get; init; }

    public required Track Vorticity { get; init; }

    public required Track Buoyancy { get; init; }

    public required IReadOnlyList<Emitter> Emitters { get; init; }

    public required int Particles { get; init; }

    /// <summary>The cells in a unit of length.</summary>
    public int Cells => Math.Max(Grid.Width, Grid.Height);

    /// <summary>What a speed of 1 is in cells a step.</summary>
    public double CellsPerStep => Dt * Cells;

    public bool IsBuoyant => Buoyancy.Least != 0 || Buoyancy.Greatest != 0;

    /// <summary>The share of the dye that outlasts a step.</summary>
    public double Kept(int step) => ScalarMath.Exp(-Time.Value(Fade, step) * Dt);

    /// <summary>The variance that a step's diffusion adds, in the samples of a field.</summary>
    public double Spread(int step, ImageShape field)
    {
        double side = Math.Max(field.Width, field.Height);
        return 2 * Time.Value(Diffusion, step) * Dt * side * side;
    }

    public Puff[] Puffs(int step) =>
        [.. Emitters.Select((emitter, index) => emitter.At(this, step, Hash.Combine(Seed, index)))];

    public BadJobException NotFinite(Node stage, string what, int step) => new(
        stage.Origin.Path,
        $"the fluid's {what} is NaN or infinite at step {step}, on the way to frame {Time.FrameOf(step)}");
}
