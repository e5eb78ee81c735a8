using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>A pass that a job still needs, and how far it has come. Only <see cref="PassGraph"/> changes it.</summary>
internal sealed class PassState(Pass pass, long serial)
{
    public Pass Pass { get; } = pass;

    public string Folder { get; } = BlobKeys.PassFolder(pass);

    public long Parts { get; } = pass.Parts;

    /// <summary>Counts passes as they are first needed.</summary>
    public long Serial { get; } = serial;

    /// <summary>The position of the earliest frame that needs it.</summary>
    public required int Position { get; set; }

    public RangeSet Done { get; set; } = new();

    public PassCost Cost { get; set; }

    /// <summary>Whether a later pass of its chain is whole, which is the better one to keep.</summary>
    public bool IsSuperseded { get; set; }

    public bool IsWhole => Done.Count == Parts;

    /// <summary>False once nothing needs it. A pass that is needed again gets a new state.</summary>
    public bool IsAlive { get; set; } = true;

    /// <summary>The passes that this one keeps alive, until it is whole.</summary>
    public List<PassState> Needs { get; } = [];

    /// <summary>The unfinished passes that keep this one alive.</summary>
    public HashSet<PassState> Readers { get; } = [];

    /// <summary>The files that keep this one alive, once for each segment.</summary>
    public List<FileState> Files { get; } = [];

    public bool CanRun => IsAlive && !IsWhole && Needs.TrueForAll(need => need.IsWhole);

    /// <summary>Every part below this has been issued or is done.</summary>
    public long Cursor { get; set; }

    /// <summary>Parts below the cursor whose blobs were lost.</summary>
    public Stack<long> Lost { get; } = [];

    public int Losses { get; set; }

    /// <summary>The graph's epoch when the pass last became whole.</summary>
    public long WholeAt { get; set; }
}

/// <summary>One task of a job.</summary>
internal sealed record JobTask(PassState Pass, long Part)
{
    public TaskId Id => Pass.Pass.Task(Part);

    public bool IsWanted => Pass.IsAlive && !Pass.Done.Contains(Part);

    public override string ToString() =>
        $"{Pass.Pass.Stage.Origin.Operation} ({Pass.Pass.Stage.Kind}, frame {Pass.Pass.Frame}, part {Part})";
}
