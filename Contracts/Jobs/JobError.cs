namespace RenderFarm.Contracts;

/// <summary>One thing wrong with a job.</summary>
public sealed record JobError
{
    /// <summary>A fault at a place in the job.</summary>
    public JobError(string path, string message) => (Path, Message) = (path, message);

    /// <summary>Where in the job document, such as <c>$.steps[0].op</c>.</summary>
    public string Path { get; init; }

    /// <summary>The cause, in words for the job's author. The wording may change between versions.</summary>
    public string Message { get; init; }

    /// <summary>The path and the message on one line.</summary>
    public override string ToString() => $"{Path}: {Message}";
}
