namespace RenderFarm.Contracts;

/// <summary>A finished file.</summary>
public sealed record OutputFile
{
    /// <summary>As the job names it, with the frame number filled in.</summary>
    public required string Path { get; init; }

    /// <summary>Its place in the store, or on disk for a local render.</summary>
    public string Key { get; init; } = "";

    /// <summary>Its length.</summary>
    public long Bytes { get; init; }

    /// <summary>In lower-case hexadecimal. Empty for a local render.</summary>
    public string Sha256 { get; init; } = "";
}
