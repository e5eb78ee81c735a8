using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Storage.Blobs;

/// <summary>Where things are in a store.</summary>
internal static class BlobKeys
{
    public const string Work = "work";
    public const string Jobs = "jobs";

    public static string JobFolder(string jobId) => $"{Jobs}/{jobId}";

    public static string Job(string jobId) => $"{JobFolder(jobId)}/job";

    /// <summary>The folder of all that a pass writes.</summary>
    public static string PassFolder(TaskId task) =>
        string.Create(CultureInfo.InvariantCulture, $"{Work}/{task.Stage}.{task.Frame}.{task.Round}");

    public static string PassFolder(Pass pass) => PassFolder(pass.Task(0));

    public static string Blob(Pass pass, long part, int slot) => $"{PassFolder(pass)}/{part}.{slot}";
}
