using System.Security.Cryptography;

namespace RenderFarm.Storage.Blobs;

/// <summary>Makes the record of a plain file.</summary>
internal static class StoredFile
{
    /// <summary>Reads the file once it is whole, since formats go back to fill in their headers.</summary>
    public static OutputFile Describe(string key, string path, Stream content)
    {
        content.Position = 0;
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var buffer = Blob.Rent(1 << 18);
        while (content.Read(buffer.Bytes) is > 0 and var count)
        {
            hash.AppendData(buffer.Bytes[..count]);
        }

        var sha256 = Convert.ToHexStringLower(hash.GetHashAndReset());
        return new OutputFile { Path = path, Key = key, Bytes = content.Length, Sha256 = sha256 };
    }
}
