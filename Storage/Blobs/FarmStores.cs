using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using RenderFarm.Storage.Blobs.S3;

namespace RenderFarm.Storage.Blobs;

/// <summary>Opens the store that an operator names.</summary>
internal static partial class FarmStores
{
    private const string Forms = "A store is a folder or s3://bucket/prefix";

    /// <summary>Opens a folder or <c>s3://bucket/prefix</c>. It touches neither, so the store may come up later.</summary>
    /// <exception cref="IOException">The location is malformed. It is not quoted, since it may hold a secret.</exception>
    public static IFarmStore Open(string location)
    {
        if (string.IsNullOrWhiteSpace(location) || location.Contains('\0', StringComparison.Ordinal))
        {
            throw new IOException($"{Forms}, and none was named.");
        }

        if (!Url().IsMatch(location))
        {
            return new FolderStore(location);
        }

        var match = S3Url().Match(location.Trim());
        var prefix = match.Groups["prefix"].Value.Trim('/');
        return match.Success && (prefix.Length == 0 || StoreKey.IsValid(prefix))
            ? OpenS3(match.Groups["bucket"].Value, prefix)
            : throw new IOException(
                $"{Forms}. S3's address and keys go in AWS_ENDPOINT_URL, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.");
    }

    // Apart, so that a farm on a folder never loads the AWS assemblies.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static S3Store OpenS3(string bucket, string prefix) => new(S3Bucket.FromEnvironment(bucket), prefix);

    [GeneratedRegex(@"^\s*(s3:|[a-z][a-z0-9+.-]+://)", RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex(@"^s3://(?<bucket>[a-z0-9][a-z0-9._-]*)(/(?<prefix>[^?@]*))?$", RegexOptions.IgnoreCase)]
    private static partial Regex S3Url();
}
