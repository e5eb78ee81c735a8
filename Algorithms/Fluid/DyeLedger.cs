namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Adds up the tallies of a round's tiles, so that each tile of the next round reads one blob and not all.
/// </summary>
internal sealed class DyeLedger() : Stage([], isAnimated: true)
{
    /// <summary>The dye, which lists the ledger among its inputs and so cannot be among the ledger's.</summary>
    public DyeStage Dye
    {
        get => field ?? throw new InvalidOperationException("The ledger has no dye.");
        set;
    }

    public override string Kind => "reduction";

    public override bool CarriesState => true;

    /// <summary>There is one for every round, and the dye's last round gives the only one that is needed again.</summary>
    public override bool IsWorthKeeping => false;

    public override long TaskMemory => 0;

    public override long PassBytes => 0;

    public override long TaskPixels => Dye.Grid.Count;

    public override long Parts(Pass pass) => 1;

    public override void AddNeeds(Pass pass, PassNeeds needs) => needs.Add(pass with { Stage = Dye });

    public override void Run(StageTask task)
    {
        var round = task.Pass with { Stage = Dye };
        var totals = new DyeTally[Dye.Shape.Channels];
        for (var part = 0L; part < round.Parts; part++)
        {
            using var tallies = Dye.ReadTallies(task.Blobs, round, part);
            for (var channel = 0; channel < totals.Length; channel++)
            {
                totals[channel] = tallies.As<DyeTally>()[channel].Add(totals[channel].Carried, totals[channel].Stored);
            }
        }

        task.Write(0, Blob.Copy<DyeTally>(totals));
    }
}
