namespace RenderFarm.Contracts;

/// <summary>A job cannot be rendered as written. The message has a line for each fault.</summary>
public sealed class BadJobException : Exception
{
    internal BadJobException(IReadOnlyList<JobError> errors)
        : base(string.Join('\n', errors)) => Errors = errors;

    internal BadJobException(string path, string message)
        : this([new JobError(path, message)])
    {
    }

    /// <summary>Every fault that was found.</summary>
    public IReadOnlyList<JobError> Errors { get; }
}
