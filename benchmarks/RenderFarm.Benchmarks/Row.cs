namespace RenderFarm.Benchmarks;

/// <summary>One piece of work, and how to measure it against its bars.</summary>
/// <param name="Name">The family, a slash, and the row's own name.</param>
/// <param name="Work">What is done, for the table.</param>
internal sealed record Row(string Name, string Work, Func<Bench, Finding[]> Measure)
{
    /// <summary>False for a row that takes so long that it runs only when it is named.</summary>
    public bool IsInAll { get; init; } = true;

    public bool AnswersTo(string name) => (name == "all" && IsInAll) || name == Name || name == Name.Split('/')[0];
}
