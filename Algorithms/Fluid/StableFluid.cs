using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Fluid;

internal sealed class StableFluid() : Operation(
    "fluid",
    OperationKind.Sequential,
    "Smoke and ink: dye carried by an incompressible flow, between walls or on a torus.")
{
    private const int MostSteps = 1_000_000;
    private const int UsualWarmup = 200;

    /// <summary>
    /// A link takes steps until it has advanced this many cells, which is worth a message and a checkpoint.
    /// </summary>
    private const int CellsPerLink = 1 << 20;

    private const int MostStepsPerLink = 16;

    private static readonly IntegerParameter Grid =
        new("grid", 8, 4096, "The velocity's cells on the longer side, which is one unit of length.") { Default = 256 };

    private static readonly NumberParameter Dt = new("dt", 1e-6, 1000, "The time that a step covers.") { Default = 0.02 };

    private static readonly IntegerParameter StepsPerFrame =
        new("stepsPerFrame", 1, 10_000, "The steps from one frame to the next.") { Default = 1 };

    private static readonly IntegerParameter Warmup = new(
        "warmup",
        0,
        MostSteps,
        $"The steps before frame 0. By default {UsualWarmup}, or 0 with an input or a first velocity.");

    private static readonly TrackParameter Viscosity =
        new("viscosity", 0, 1000, "How fast the velocity evens out.") { Default = 0 };

    private static readonly TrackParameter Diffusivity =
        new("diffusion", 0, 1000, "How fast the dye evens out.") { Default = 0 };

    private static readonly TrackParameter Fade =
        new("fade", 0, 1000, "How fast the dye vanishes, per unit of time.") { Default = 0 };

    private static readonly TrackParameter Vorticity =
        new("vorticity", 0, 1000, "Vorticity confinement: how hard small eddies are kept turning.") { Default = 3 };

    private static readonly TrackParameter Buoyancy =
        new("buoyancy", -1000, 1000, "The upward acceleration of white dye. Darker dye has less.") { Default = 0 };

    private static readonly StepParameter Velocity =
        new("velocity", "A step whose first two channels are the first velocity.");

    private static readonly ChoiceParameter<FluidView> Show = new(
        "show", $"The dye; u, v and 0; gray at 0.5 + vorticity / {FlowImage.VorticityRange}; or streaks.")
    {
        Default = FluidView.Dye,
    };

    private static readonly IntegerParameter ParticleCount =
        new("particles", 1, 1_000_000, "How many streaks the particle view has.") { Default = 20_000 };

    public override IReadOnlyList<Parameter> Parameters =>
    [
        Grid, Dt, StepsPerFrame, Warmup, Viscosity, Diffusivity, Fade, Vorticity, Buoyancy, EmitterParameters.List,
        Velocity, Show, ParticleCount,
    ];

    public override InputUse Input => InputUse.Optional;

    public override ImageNode Build(StepContext step)
    {
        var fluid = Read(step);
        var (grid, input) = (fluid.Grid, step.OptionalInput);
        step.Details["gridWidth"] = grid.Width;
        step.Details["gridHeight"] = grid.Height;
        step.Details["warmup"] = fluid.Time.Warmup;
        step.Details["stepsPerLink"] = fluid.Time.Run;

        var velocity = step.Image(Velocity);
        if (velocity is { Shape.Channels: < 2 })
        {
            throw step.Refuse(Velocity, "must name a step with at least two channels, and this one is gray");
        }

        var density = input is not null && fluid.IsBuoyant ? ChannelLayout.Gray(Alpha.Premultiply(input)) : null;
        var flow = new FlowChain(fluid, OnGrid(velocity), OnGrid(density));
        if (fluid.Show != FluidView.Dye)
        {
            return fluid.Show == FluidView.Particles ? new ParticleImage(fluid, flow) : new FlowImage(fluid, flow);
        }

        var first = input is null ? null : Alpha.Premultiply(ChannelLayout.Convert(input, fluid.Image.Channels));
        return Alpha.Unpremultiply(new StageImage(new DyeStage(fluid, flow, new DyeLedger(), first)));

        ImageNode? OnGrid(ImageNode? image) =>
            image is null ? null : Resizing.EachChannel(image, grid.Width, grid.Height, Filter.CatmullRom);
    }

    private static FluidSettings Read(StepContext step)
    {
        if (step.Loop is not null)
        {
            throw new BadJobException("$.loop", "a fluid is a simulation, which cannot loop");
        }

        var show = step.Get(Show);
        step.RefuseUnused(show == FluidView.Particles ? [] : [ParticleCount], "unless show is particles");
        Emitter[] emitters = step.Arguments.Find(EmitterParameters.List) is { } given
            ? [.. given.Select(emitter => EmitterParameters.Read(step, emitter))]
            : step.Has(Velocity) ? [] : EmitterParameters.Jets(step, pour: step.OptionalInput is null);
        var dyeChannels = emitters.Where(emitter => emitter.Rate.Greatest > 0)
            .SelectMany(emitter => emitter.Color.Colors, (_, color) => (color with { Alpha = 1 }).Channels)
            .Append(step.OptionalInput?.Shape.Channels ?? 1);
        var image = step.Shape(
            show == FluidView.Dye ? ChannelLayout.Covering(dyeChannels) : show == FluidView.Velocity ? 3 : 1);
        var grid = FluidGrid.For(image, step.Int(Grid));
        var fluid = new FluidSettings(image, grid, ReadTime(step, grid), step.Get(Dt), step.Seed)
        {
            Show = show,
            Viscosity = step.Track(Viscosity),
            Diffusion = step.Track(Diffusivity),
            Fade = step.Track(Fade),
            Vorticity = step.Track(Vorticity),
            Buoyancy = step.Track(Buoyancy),
            Emitters = emitters,
            Particles = step.Int(ParticleCount),
        };
        var spread = Math.Sqrt(2 * fluid.Diffusion.Greatest * fluid.Dt) * step.LongerSide;
        return show != FluidView.Dye || spread <= Diffusion.Widest ? fluid : throw step.Refuse(
            Diffusivity,
            $"would spread the dye by {Math.Ceiling(spread)} pixels a step, more than the limit of {Diffusion.Widest}; "
            + "take more steps with a smaller dt");
    }

    private static Timeline ReadTime(StepContext step, FluidGrid grid)
    {
        var warmup = (int)step.Arguments.Get(Warmup, step.OptionalInput is null && !step.Has(Velocity) ? UsualWarmup : 0);
        var (first, last) = (step.Frames.Min(), step.Frames.Max());
        if (first < step.FirstFrame)
        {
            throw new BadJobException(
                "$.frames", $"a fluid starts at frame {step.FirstFrame}, so it has no frame {first}");
        }

        var steps = warmup + ((long)last - step.FirstFrame) * step.Get(StepsPerFrame);
        if (steps > MostSteps)
        {
            throw new BadJobException(
                "$.frames", $"frame {last} of the fluid takes {steps} steps, more than the limit of {MostSteps}");
        }

        var run = (int)Math.Clamp(CellsPerLink / grid.Cells.Pixels, 1, MostStepsPerLink);
        return new Timeline(step.FirstFrame, warmup, step.Int(StepsPerFrame), run);
    }
}
