using RenderFarm.Storage.Blobs;

namespace RenderFarm.Tests.Blobs;

public sealed class MemoryStoreTests
{
    [Fact]
    public void A_store_that_has_spilled_reads_its_blobs_back_and_removes_them_at_the_end()
    {
        var store = new MemoryStore(budget: 0);
        using var written = Blob.Copy<byte>([1, 2, 3]);
        store.Write("a/b", written);
        using var read = store.Read("a/b");
        Assert.Equal([1, 2, 3], read?.Bytes.ToArray());

        store.Dispose();
        Assert.Null(store.Read("a/b"));
    }
}
