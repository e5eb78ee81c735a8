namespace RenderFarm.Contracts;

/// <summary>What a job may ask for. Each is checked before anything is allocated.</summary>
internal sealed record Limits
{
    public static Limits Default { get; } = new();

    public long Side { get; init; } = 1 << 20;

    public long Pixels { get; init; } = 1L << 38;

    public long Frames { get; init; } = 1_000_000;

    public long Steps { get; init; } = 256;

    public long Octaves { get; init; } = 256;

    public long DocumentBytes { get; init; } = 12 << 20;

    public long Nesting { get; init; } = 32;

    public long TaskMemory { get; init; } = 2L << 30;

    /// <summary>The defaults, changed by any <c>RENDERFARM_LIMIT_*</c> variables.</summary>
    /// <exception cref="FormatException">A variable is not a whole number in its range.</exception>
    public static Limits From(Func<string, string?> variable)
    {
        // The ceilings keep coordinates, counts and their sums inside their integer types.
        return new Limits
        {
            Side = Read("SIDE", Default.Side, 1 << 28),
            Pixels = Read("PIXELS", Default.Pixels, 1L << 48),
            Frames = Read("FRAMES", Default.Frames, 1 << 26),
            Steps = Read("STEPS", Default.Steps, 1024),
            Octaves = Read("OCTAVES", Default.Octaves, 1 << 16),
            DocumentBytes = Read("DOCUMENT_BYTES", Default.DocumentBytes, 1 << 30),
            Nesting = Read("NESTING", Default.Nesting, 60),
            TaskMemory = Read("TASK_MEMORY", Default.TaskMemory, 1L << 40),
        };

        long Read(string limit, long fallback, long ceiling)
        {
            var name = $"RENDERFARM_LIMIT_{limit}";
            if (variable(name) is not { Length: > 0 } text)
            {
                return fallback;
            }

            return long.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= 1 && value <= ceiling
                ? value
                : throw new FormatException($"{name} must be a whole number from 1 to {ceiling}, not '{text}'.");
        }
    }
}
