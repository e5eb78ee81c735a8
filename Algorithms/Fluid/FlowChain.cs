namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// The velocity, as a chain of links of a few steps each. Beside its checkpoint, a link stores what is shown of it: the
/// travel of each step for the dye, or else the view at its end.
/// </summary>
/// <param name="velocity">The first velocity, at the grid's size.</param>
/// <param name="density">The first density, at the grid's size.</param>
internal sealed class FlowChain(FluidSettings fluid, ImageNode? velocity, ImageNode? density)
    : SequentialStage([.. new[] { velocity, density }.OfType<ImageNode>()], isAnimated: true)
{
    private const int Shown = Checkpoint + 1;

    /// <summary>Between frames, the chain waits for the dye once in so many links.</summary>
    private const int LinksBetweenWaits = 8;

    private const int FieldsOfSolver = 12;

    /// <summary>The pass that is whole once the dye has taken a step, where there is dye.</summary>
    public Func<int, Pass>? DyeHasTaken { get; set; }

    public override bool CarriesState => true;

    public override long TaskMemory => (FieldsOfSolver + 4L) * sizeof(float) * fluid.Grid.PlaneSize + 2 * ParticleBytes;

    public override long PassBytes =>
        (2 + 2L * (fluid.Show == FluidView.Dye ? Math.Min(fluid.Time.Run, fluid.Time.StepsPerFrame) : 1))
        * sizeof(float) * fluid.Grid.PlaneSize + ParticleBytes;

    public override long TaskPixels => fluid.Grid.Cells.Pixels * fluid.Time.Run;

    private long ParticleBytes => fluid.Show == FluidView.Particles ? 4L * sizeof(float) * fluid.Particles : 0;

    public override Pass ResultFor(int frame) => LinkOf(fluid.Time.StepsAt(frame));

    public Pass LinkOf(int step) => new(this, 0, fluid.Time.RoundOf(step));

    /// <summary>A step's packed <see cref="FlowSolver.Travel"/>.</summary>
    public Blob ReadTravel(ITaskBlobs blobs, int step) =>
        blobs.Read(LinkOf(step), 0, Shown + fluid.Time.LastStep(fluid.Time.RoundOf(step)) - step);

    /// <summary>The packed velocity or vorticity, or the particles, at the evaluator's frame.</summary>
    public Blob ReadView(Evaluator evaluator) =>
        evaluator.Remember(this, () => evaluator.Blobs.Read(ResultFor(evaluator.Frame), 0, Shown));

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        var (time, link) = (fluid.Time, pass.Round);
        if (link == 0)
        {
            needs.AddInputsOf(this, time.FirstFrame);
            return;
        }

        needs.Add(pass with { Round = link - 1 });

        // Links that the dye has yet to read would pile up, so the chain waits for it. It cannot wait for a step before
        // the last frame, whose passes may have been freed by the time that this frame is opened.
        var startsFrame = link == 1 || time.FrameOf(time.LastStep(link - 1)) < time.FrameOf(time.LastStep(link));
        if (DyeHasTaken is not null && (!startsFrame || link % LinksBetweenWaits == 0))
        {
            needs.Add(DyeHasTaken(time.LastStep(startsFrame ? link - 1 : link - 2)));
        }
    }

    protected override Blob Advance(StageTask task, Blob? last)
    {
        var link = task.Pass.Round;
        using var solver = new FlowSolver(fluid);
        if (last is null)
        {
            Start(task, solver);
        }
        else
        {
            solver.Restore(last);
        }

        using var particles = fluid.Show == FluidView.Particles ? LastParticles(task, solver) : null;
        foreach (var step in fluid.Time.Steps(link))
        {
            task.Cancellation.ThrowIfCancellationRequested();
            solver.Step(step);
            Check(solver, step);
            if (particles is not null)
            {
                Particles.Move(particles, fluid.Grid, solver.Velocity(), 1);
            }
            else if (fluid.Show == FluidView.Dye)
            {
                task.Write(Shown + fluid.Time.LastStep(link) - step, fluid.Grid.Pack(solver.Travel));
            }
        }

        if (fluid.Show != FluidView.Dye)
        {
            task.Write(
                Shown,
                particles?.Share()
                    ?? fluid.Grid.Pack(fluid.Show == FluidView.Velocity ? solver.Velocity() : solver.Spin()));
        }

        return solver.Save();
    }

    private void Start(StageTask task, FlowSolver solver)
    {
        using var evaluator = task.Evaluator(fluid.Time.FirstFrame);
        using var firstVelocity = velocity is null ? null : evaluator.ReadInBlocks(velocity, fluid.Grid.Cells);
        using var firstDensity = density is null ? null : evaluator.ReadInBlocks(density, fluid.Grid.Cells);
        if (firstDensity is not null && !DyeTally.MakeAmounts(firstDensity))
        {
            throw fluid.NotFinite(this, "dye", 0);
        }

        solver.Start(firstVelocity, firstDensity);
        Check(solver, 0);
    }

    private Blob LastParticles(StageTask task, FlowSolver solver)
    {
        if (task.Pass.Round == 0)
        {
            var scattered = Particles.Scatter(fluid);
            Particles.Move(scattered, fluid.Grid, solver.Velocity(), 0);
            return scattered;
        }

        using var last = task.Blobs.Read(task.Pass with { Round = task.Pass.Round - 1 }, 0, Shown);
        return Blob.Copy<byte>(last.Bytes);
    }

    private void Check(FlowSolver solver, int step)
    {
        if (!solver.IsFinite)
        {
            throw fluid.NotFinite(this, "velocity", step);
        }
    }
}
