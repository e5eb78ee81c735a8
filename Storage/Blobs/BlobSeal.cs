using System.Buffers.Binary;
using System.IO.Hashing;

namespace RenderFarm.Storage.Blobs;

/// <summary>The twelve bytes that follow a stored blob: "RFB", the format's version, and an XXH3 checksum.</summary>
internal static class BlobSeal
{
    public const int Length = 12;

    public static byte[] For(ReadOnlySpan<byte> content)
    {
        var seal = new byte[Length];
        "RFB\u0001"u8.CopyTo(seal);
        BinaryPrimitives.WriteUInt64LittleEndian(seal.AsSpan(4), XxHash3.HashToUInt64(content));
        return seal;
    }

    /// <summary>Takes the seal off a stored blob. A damaged blob is disposed, and gives null.</summary>
    public static Blob? Open(Blob stored)
    {
        var length = stored.Length - Length;
        if (length >= 0 && stored.Bytes[length..].SequenceEqual(For(stored.Bytes[..length])))
        {
            stored.Truncate(length);
            return stored;
        }

        stored.Dispose();
        return null;
    }
}
