namespace RenderFarm.Algorithms;

/// <summary>What a <see cref="RenderJob"/> is compiled with.</summary>
public sealed class RenderOptions
{
    /// <summary>
    /// The images that the job reads, each under the path by which the job names it. They are copied when the job is
    /// compiled. No file is ever opened.
    /// </summary>
    public IDictionary<string, FloatImage> Images { get; } = new Dictionary<string, FloatImage>();

    /// <summary>The most threads that one call may use; by default one a core. It never changes pixels.</summary>
    public int Threads
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(Threads));
            field = value;
        }
    } = Environment.ProcessorCount;
}
