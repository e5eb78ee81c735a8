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

    /// <summary>The cause alone, without the temporary name that the runtime adds.</summary>
    public static string Cause(Exception fault) => (fault.InnerException ?? fault) switch
    {
        UnauthorizedAccessException => "Permission denied",
        _ => fault.Message.Split(" : '")[0],
    };
}
