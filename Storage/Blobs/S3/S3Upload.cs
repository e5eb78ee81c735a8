using Amazon.S3.Model;

namespace RenderFarm.Storage.Blobs.S3;

/// <summary>Sends an object, in parts where it is large. Either way it shows under its name only when whole.</summary>
internal static class S3Upload
{
    private const int MostParts = 10_000;

    /// <param name="content">Seekable. It is sent from its start, and left open.</param>
    public static void Send(S3Bucket bucket, string name, Stream content, long partBytes)
    {
        content.Position = 0;
        if (content.Length > partBytes)
        {
            SendParts(bucket, name, content, Math.Max(partBytes, (content.Length / MostParts) + 1));
            return;
        }

        // Several S3-compatible servers store the framing of a chunked upload as if it were content.
        var request = new PutObjectRequest
        {
            BucketName = bucket.Name,
            Key = name,
            InputStream = content,
            AutoCloseStream = false,
            UseChunkEncoding = false,
        };
        bucket.Call((s3, stop) => s3.PutObjectAsync(request, stop), content.Length);
    }

    /// <summary>Drops the parts of every unfinished upload whose name starts so. S3 charges for them until then.</summary>
    public static void AbortAll(S3Bucket bucket, string start)
    {
        var request = new ListMultipartUploadsRequest { BucketName = bucket.Name, Prefix = start };
        try
        {
            ListMultipartUploadsResponse page;
            do
            {
                page = bucket.Call((s3, stop) => s3.ListMultipartUploadsAsync(request, stop));
                page.MultipartUploads?.ForEach(upload => Abort(bucket, upload.Key, upload.UploadId));
                (request.KeyMarker, request.UploadIdMarker) = (page.NextKeyMarker, page.NextUploadIdMarker);
            }
            while (page.IsTruncated == true);
        }
        catch (S3Refusal refusal) when (refusal.IsUnsupported)
        {
            // Such a server expires them by itself.
        }
    }

    private static void SendParts(S3Bucket bucket, string name, Stream content, long partBytes)
    {
        var id = bucket.Call((s3, stop) => s3.InitiateMultipartUploadAsync(bucket.Name, name, stop)).UploadId;
        var whole =
            new CompleteMultipartUploadRequest { BucketName = bucket.Name, Key = name, UploadId = id, PartETags = [] };
        try
        {
            for (long start = 0; start < content.Length; start += partBytes)
            {
                content.Position = start;
                var number = whole.PartETags.Count + 1;
                var part = new UploadPartRequest
                {
                    BucketName = bucket.Name,
                    Key = name,
                    UploadId = id,
                    PartNumber = number,
                    PartSize = Math.Min(partBytes, content.Length - start),
                    InputStream = content,
                    UseChunkEncoding = false,
                };
                var sent = bucket.Call((s3, stop) => s3.UploadPartAsync(part, stop), partBytes);
                whole.PartETags.Add(new PartETag(number, sent.ETag));
            }

            bucket.Call((s3, stop) => s3.CompleteMultipartUploadAsync(whole, stop), partBytes);
        }
        catch (IOException)
        {
            Abort(bucket, name, id);
            throw;
        }
    }

    private static void Abort(S3Bucket bucket, string name, string id)
    {
        try
        {
            bucket.Call((s3, stop) => s3.AbortMultipartUploadAsync(bucket.Name, name, id, stop));
        }
        catch (IOException)
        {
            // The next sweep tries again.
        }
    }
}
