namespace RenderFarm.Contracts;

/// <summary>A job cannot be rendered as written. Holds every fault that was found.</summary>
public sealed class BadJobException(IReadOnlyList<JobError> errors) : Exception(string.Join('\n', errors))
{
    public BadJobException(string path, string message)
        : this([new JobError(path, message)])
    {
    }

    public IReadOnlyList<JobError> Errors { get; } = errors;
}
