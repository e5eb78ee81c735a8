using System.Text;

namespace RenderFarm.Storage.Blobs;

/// <summary>
/// The farm's id, which its coordinator leaves in the store. A worker reports the one that it reads, so one with an
/// unmounted share or the wrong bucket is found out before it is given a task.
/// </summary>
internal static class StoreMark
{
    private const string Key = "farm-id";

    public static void Write(IBlobStore store, string farmId)
    {
        using var blob = Blob.Copy<byte>(Encoding.UTF8.GetBytes(farmId));
        store.Write(Key, blob);
    }

    public static string? Read(IBlobStore store)
    {
        using var blob = store.Read(Key);
        return blob is null ? null : Encoding.UTF8.GetString(blob.Bytes);
    }
}
