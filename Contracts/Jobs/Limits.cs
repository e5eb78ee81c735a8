namespace RenderFarm.Contracts;

/// <summary>What a job may ask for. Each is checked before anything is allocated.</summary>
internal sealed record Limits
{
    public static Limits Default { get; } = new();

    /// <summary>How far each can be raised, with coordinates, counts and their sums still inside their types.</summary>
    public static Limits Highest { get; } = new()
    {
        Side = 1 << 28,
        Pixels = 1L << 48,
        Frames = 1 << 26,
        Steps = 1024,
        Octaves = 1 << 16,
        DocumentBytes = 1 << 30,
        Nesting = 60,
        TaskMemory = 1L << 40,
        UploadBytes = 1L << 50,
        DecodedPixels = 1L << 32,
        UnfinishedJobs = 1 << 30,
    };

    public long Side { get; init; } = 1 << 20;

    public long Pixels { get; init; } = 1L << 38;

    public long Frames { get; init; } = 1_000_000;

    public long Steps { get; init; } = 256;

    public long Octaves { get; init; } = 256;

    public long DocumentBytes { get; init; } = 12 << 20;

    /// <summary>A document's bytes are mostly for inline images; a value costs far more to check than a byte.</summary>
    public long Values => Math.Max(100_000, DocumentBytes / 64);

    public long Nesting { get; init; } = 32;

    public long TaskMemory { get; init; } = 2L << 30;

    /// <summary>All of one job's uploaded files together.</summary>
    public long UploadBytes { get; init; } = 2L << 30;

    /// <summary>The pixels of an input that one task decodes, which is any but a TIFF.</summary>
    public long DecodedPixels { get; init; } = 1L << 29;

    public long UnfinishedJobs { get; init; } = 100_000;

    /// <summary>The defaults, changed by any <c>RENDERFARM_LIMIT_*</c> variables.</summary>
    /// <exception cref="FormatException">A variable is not a whole number in its range.</exception>
    public static Limits From(Func<string, string?> variable)
    {
        return new Limits
        {
            Side = Read("SIDE", limits => limits.Side),
            Pixels = Read("PIXELS", limits => limits.Pixels),
            Frames = Read("FRAMES", limits => limits.Frames),
            Steps = Read("STEPS", limits => limits.Steps),
            Octaves = Read("OCTAVES", limits => limits.Octaves),
            DocumentBytes = Read("DOCUMENT_BYTES", limits => limits.DocumentBytes),
            Nesting = Read("NESTING", limits => limits.Nesting),
            TaskMemory = Read("TASK_MEMORY", limits => limits.TaskMemory),
            UploadBytes = Read("UPLOAD_BYTES", limits => limits.UploadBytes),
            DecodedPixels = Read("DECODED_PIXELS", limits => limits.DecodedPixels),
            UnfinishedJobs = Read("UNFINISHED_JOBS", limits => limits.UnfinishedJobs),
        };

        long Read(string limit, Func<Limits, long> choose)
        {
            var ceiling = choose(Highest);
            var name = $"RENDERFARM_LIMIT_{limit}";
            if (variable(name) is not { Length: > 0 } text)
            {
                return choose(Default);
            }

            return long.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= 1 && value <= ceiling
                ? value
                : throw new FormatException($"{name} must be a whole number from 1 to {ceiling}, not '{text}'.");
        }
    }
}
