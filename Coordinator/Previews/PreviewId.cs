namespace RenderFarm.Coordinator.Previews;

/// <summary>
/// A preview is a job in the scheduler like any other, told apart by its id. Nothing of it may be kept: it has no row
/// in the state, and its blobs must not stay in the store, as a cache or otherwise.
/// </summary>
internal static class PreviewId
{
    private const string Prefix = "preview-";

    public static string New() => $"{Prefix}{Guid.NewGuid():N}";

    public static bool Is(string jobId) => jobId.StartsWith(Prefix, StringComparison.Ordinal);
}
