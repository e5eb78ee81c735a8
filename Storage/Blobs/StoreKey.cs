namespace RenderFarm.Storage.Blobs;

/// <summary>Keeps keys inside their store. Some come from users, so every store checks every key.</summary>
internal static class StoreKey
{
    /// <summary>Whether a key is plain names joined by <c>/</c>, and so means the same place on every system.</summary>
    public static bool IsValid(string key)
    {
        foreach (var range in key.AsSpan().Split('/'))
        {
            var name = key.AsSpan(range);

            // Windows drops a name's last dots and spaces, and reads a colon as a drive or a hidden stream.
            var isSpecial = OperatingSystem.IsWindows()
                ? name.TrimEnd(". ").IsEmpty || name.Contains(':')
                : name is "" or "." or "..";
            if (isSpecial || name.Contains('\\') || name.ContainsAnyInRange('\0', '\u001f'))
            {
                return false;
            }
        }

        return true;
    }

    /// <exception cref="IOException">The key is not valid.</exception>
    public static string Checked(string key) => IsValid(key)
        ? key
        : throw new IOException($"'{key.ReplaceLineEndings(" ")}' is not a path inside the store.");
}
