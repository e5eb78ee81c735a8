namespace RenderFarm.Algorithms.Parameters;

/// <summary>A JSON path in the job that is being read, and where its faults are collected.</summary>
internal sealed record Place(string Path, List<JobError> Errors)
{
    /// <summary>Collects the steps that values below this place name.</summary>
    public List<StepReference> References { get; init; } = [];

    public Place Member(string name) => this with { Path = $"{Path}.{name}" };

    public Place Item(int index) => this with { Path = $"{Path}[{index}]" };

    public void Fail(string message) => Errors.Add(new JobError(Path, message));
}

/// <summary>A step's id, and the path at which the job names it.</summary>
internal sealed record StepReference(string Id, string Path)
{
    /// <summary>The words that the parameter takes in place of an id, to suggest for a misspelt one.</summary>
    public IReadOnlyList<string> Keywords { get; init; } = [];
}
