namespace RenderFarm.Contracts;

/// <summary>A finished file.</summary>
/// <param name="Path">As the job names it, with the frame number filled in.</param>
/// <param name="Key">Its place in the store, or on disk for a local render.</param>
/// <param name="Sha256">In lower-case hexadecimal. Empty for a local render.</param>
public sealed record OutputFile(string Path, string Key, long Bytes, string Sha256);
