using System.Runtime.InteropServices;
using Amazon.S3.Model;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Blobs.S3;

/// <summary>A store below a prefix of an S3 bucket, on AWS or any compatible server.</summary>
/// <param name="prefix">With no slash at either end. Empty for the whole bucket.</param>
internal sealed class S3Store(S3Bucket bucket, string prefix) : IFarmStore
{
    private readonly string _root = prefix.Length == 0 ? "" : $"{prefix}/";

    /// <summary>A larger file is uploaded in parts of this size, or larger where it would need too many.</summary>
    public long PartBytes { get; init; } = 16 << 20;

    /// <summary>The keys in one listing and in one batch of deletions. S3 allows no more than the default.</summary>
    public int PageKeys { get; init; } = 1000;

    public void Write(string key, Blob content)
    {
        using var stored = Blob.Rent(content.Length + BlobSeal.Length);
        content.Bytes.CopyTo(stored.Bytes);
        BlobSeal.For(content.Bytes).CopyTo(stored.Bytes[content.Length..]);
        MemoryMarshal.TryGetArray<byte>(stored.Memory, out var bytes);
        using var stream = new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false);
        S3Upload.Send(bucket, NameOf(key), stream, PartBytes);
    }

    public Blob? Read(string key)
    {
        var name = NameOf(key);
        using var response = UnlessMissing(() => bucket.Call((s3, stop) => s3.GetObjectAsync(bucket.Name, name, stop)));
        if (response is null || response.ContentLength < 0 || response.ContentLength > Array.MaxLength)
        {
            return null;
        }

        // After a fault the blob is left to the collector, since an abandoned read may still write to it.
        var stored = Blob.Rent<byte>(response.ContentLength);
        return bucket.Call(
            async (_, stop) =>
            {
                await response.ResponseStream.ReadExactlyAsync(stored.Memory, stop).ConfigureAwait(false);
                return BlobSeal.Open(stored);
            },
            stored.Length);
    }

    public void Delete(string key) => DeleteObject(NameOf(key));

    public void DeleteFolder(string folder)
    {
        foreach (var page in Pages($"{NameOf(folder)}/", delimiter: null))
        {
            if (page.S3Objects is { Count: > 0 } objects)
            {
                DeleteObjects([.. objects.Select(found => found.Key)]);
            }
        }
    }

    public Stream? OpenFile(string key) =>
        Stamp(key) is { } stamp ? new S3ReadStream(bucket, NameOf(key), stamp.Length, stamp.Version) : null;

    public FileStamp? Stamp(string key)
    {
        var head = StoreKey.IsValid(key)
            ? UnlessMissing(() => bucket.Call((s3, stop) => s3.GetObjectMetadataAsync(bucket.Name, NameOf(key), stop)))
            : null;
        return head is null ? null : new FileStamp(head.ContentLength, head.ETag);
    }

    public IPendingFile CreateFile(string key, string path)
    {
        var name = NameOf(key);
        return new SpooledFile(content =>
        {
            var record = content.Describe(key, path);
            S3Upload.Send(bucket, name, content, PartBytes);
            return record;
        });
    }

    public IEnumerable<string> List(string folder)
    {
        var start = FolderOf(folder);
        return Pages(start, delimiter: "/")
            .SelectMany(page => (page.S3Objects ?? []).Select(found => found.Key).Concat(page.CommonPrefixes ?? []))
            .Select(name => name[start.Length..].TrimEnd('/'))
            .Where(name => name.Length > 0)
            .ToHashSet();
    }

    public long Measure(string folder) =>
        Pages(FolderOf(folder), delimiter: null).SelectMany(page => page.S3Objects ?? []).Sum(found => found.Size ?? 0);

    public void SweepUnfinished(string folder) => S3Upload.AbortAll(bucket, FolderOf(folder));

    public void Dispose() => bucket.Dispose();

    private static T? UnlessMissing<T>(Func<T> call)
        where T : class
    {
        try
        {
            return call();
        }
        catch (S3Refusal refusal) when (refusal.IsMissing)
        {
            return null;
        }
    }

    private void DeleteObject(string name) =>
        UnlessMissing(() => bucket.Call((s3, stop) => s3.DeleteObjectAsync(bucket.Name, name, stop)));

    private void DeleteObjects(List<string> names)
    {
        var request = new DeleteObjectsRequest { BucketName = bucket.Name, Quiet = true };
        names.ForEach(request.AddKey);
        try
        {
            bucket.Call((s3, stop) => s3.DeleteObjectsAsync(request, stop));
        }
        catch (IOException)
        {
            // Some servers take no batches, or only with a checksum that the SDK no longer sends. Any other fault
            // shows again at once, and with its own cause.
            names.ForEach(DeleteObject);
        }
    }

    private IEnumerable<ListObjectsV2Response> Pages(string start, string? delimiter)
    {
        var request = new ListObjectsV2Request
        {
            BucketName = bucket.Name,
            Prefix = start,
            Delimiter = delimiter,
            MaxKeys = PageKeys,
        };
        do
        {
            var page = bucket.Call((s3, stop) => s3.ListObjectsV2Async(request, stop));
            yield return page;
            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        }
        while (request.ContinuationToken is not null);
    }

    private string NameOf(string key) => _root + StoreKey.Checked(key);

    private string FolderOf(string folder) => folder.Length == 0 ? _root : $"{NameOf(folder)}/";
}
