namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// The dye, premultiplied, at the output's resolution. Each step ends in a sum over the image, so tiles take one step a
/// round. An image of one tile takes a whole link's steps in a task, with the same arithmetic.
/// </summary>
internal sealed class DyeStage : IteratedStage
{
    private readonly FluidSettings _fluid;
    private readonly FlowChain _flow;
    private readonly DyeLedger _ledger;
    private readonly ImageNode? _first;

    public DyeStage(FluidSettings fluid, FlowChain flow, DyeLedger ledger, ImageNode? first)
        : base(fluid.Image, first is null ? [flow, ledger] : [flow, ledger, first], isAnimated: true)
    {
        (_fluid, _flow, _ledger, _first) = (fluid, flow, ledger, first);
        ledger.Dye = this;
        flow.DyeHasTaken = step => new Pass(ledger, 0, Time.RoundOf(step));
    }

    public override bool CarriesState => true;

    public override long TaskMemory =>
        base.TaskMemory * 3 / 2 + 2L * sizeof(float) * Shape.Channels * DyeStep.LargestSource;

    private Timeline Time => Grid.Count == 1 ? _fluid.Time : _fluid.Time with { Run = 1 };

    public override Pass ResultFor(int frame) => new(this, 0, Time.RoundOf(Time.StepsAt(frame)));

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        if (Previous(pass) is { } previous)
        {
            needs.Add(previous);
            needs.Add(previous with { Stage = _ledger });
        }
        else if (_first is not null)
        {
            needs.Add(_first, Time.FirstFrame);
        }

        needs.Add(_flow.LinkOf(Time.LastStep(pass.Round)));
    }

    public Blob ReadTallies(ITaskBlobs blobs, Pass pass, long part) => blobs.Read(pass, part, TallySlot(part));

    protected override void Advance(StageTask task, Rect area, Pass? previous)
    {
        using var dye = previous is null ? Start(task, area) : Carry(task, area, previous);
        WriteTile(task, dye);
    }

    private Tile Carry(StageTask task, Rect area, Pass previous)
    {
        using var ledger = task.Blobs.Read(previous with { Stage = _ledger }, 0, 0);
        var tallies = ledger.As<DyeTally>().ToArray();
        Tile? dye = null;
        foreach (var step in Time.Steps(task.Pass.Round))
        {
            using var last = dye;
            using var travel = _flow.ReadTravel(task.Blobs, step);
            dye = new DyeStep(_fluid, step, travel, tallies).Take(
                region => last is null ? Read(task.Blobs, previous, region) : Borders.Read(Shape, region, last.View),
                area,
                task.Cancellation);
        }

        task.Write(TallySlot(task.Part), Blob.Copy<DyeTally>(tallies));
        return dye ?? throw new InvalidOperationException("A round has no step.");
    }

    private Tile Start(StageTask task, Rect area)
    {
        using var evaluator = task.Evaluator(Time.FirstFrame);
        var dye = _first is null ? Tile.Rent(area, Shape.Channels) : evaluator.ReadInBlocks(_first, area);
        if (_first is null)
        {
            dye.Fill(0);
        }
        else if (!DyeTally.MakeAmounts(dye))
        {
            dye.Dispose();
            throw _fluid.NotFinite(this, "dye", 0);
        }

        var totals = Enumerable.Range(0, Shape.Channels).Select(channel => DyeTally.Total(dye, channel, area));
        DyeTally[] tallies = [.. totals.Select(total => new DyeTally(0, 0, total))];
        task.Write(TallySlot(task.Part), Blob.Copy<DyeTally>(tallies));
        return dye;
    }

    private int TallySlot(long part) => (int)ChunksOf(Grid[part]).Count;
}
