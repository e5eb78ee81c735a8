namespace RenderFarm.Contracts;

/// <summary>One thing wrong with a job.</summary>
/// <param name="Path">Where in the job document, such as <c>$.steps[0].op</c>.</param>
/// <param name="Message">The cause, in words for the job's author.</param>
public sealed record JobError(string Path, string Message)
{
    public override string ToString() => $"{Path}: {Message}";
}
