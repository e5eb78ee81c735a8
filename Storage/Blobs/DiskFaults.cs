namespace RenderFarm.Storage.Blobs;

/// <summary>The runtime reports a disk's refusals as three unrelated exceptions. Callers should need only one.</summary>
internal static class DiskFaults
{
    public static void AsIOException(Action action) => AsIOException(() =>
    {
        action();
        return true;
    });

    public static T AsIOException<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (UnauthorizedAccessException fault)
        {
            throw new IOException(fault.Message, fault);
        }
        catch (ArgumentOutOfRangeException fault) when (fault.Message.Contains("file length", StringComparison.Ordinal))
        {
            throw new IOException("The file is too large for the file system.", fault);
        }
    }

    /// <summary>Whether a disk or a bucket has no room, or its user no quota, as against being out of reach.</summary>
    public static bool IsFull(Exception fault) => (fault.InnerException ?? fault) switch
    {
        S3.S3Refusal refusal => refusal.IsFull,

        // ERROR_HANDLE_DISK_FULL, ERROR_DISK_FULL and ERROR_DISK_QUOTA_EXCEEDED; else ENOSPC and EDQUOT.
        IOException disk when OperatingSystem.IsWindows() => (disk.HResult & 0xffff) is 39 or 112 or 1295,
        IOException disk => disk.HResult == 28 || disk.HResult == (OperatingSystem.IsLinux() ? 122 : 69),
        _ => false,
    };

    /// <summary>The cause alone, without the temporary name that the runtime adds.</summary>
    public static string Cause(Exception fault) => (fault.InnerException ?? fault) switch
    {
        UnauthorizedAccessException => "Permission denied",
        _ => fault.Message.Split(" : '")[0],
    };
}
