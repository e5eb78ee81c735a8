using System.Net;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Blobs.S3;
using RenderFarm.Worker;

namespace RenderFarm.Tests.Blobs;

public sealed class DiskFaultsTests
{
    [Fact]
    public void A_full_store_is_told_from_one_that_is_out_of_reach()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has a device that is always full.");
        var full = Assert.Throws<IOException>(() => File.WriteAllBytes("/dev/full", [1]));

        Assert.True(DiskFaults.IsFull(full));
        Assert.True(DiskFaults.IsFull(new StoreFailedException(full)));
        Assert.True(DiskFaults.IsFull(new S3Refusal("b", HttpStatusCode.InsufficientStorage, "")));
        Assert.False(DiskFaults.IsFull(new S3Refusal("b", HttpStatusCode.ServiceUnavailable, "SlowDown")));
        Assert.False(DiskFaults.IsFull(Assert.ThrowsAny<IOException>(() => File.ReadAllBytes("/dev/full/none"))));
    }
}
