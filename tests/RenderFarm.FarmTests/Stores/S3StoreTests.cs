using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Blobs.S3;

namespace RenderFarm.FarmTests.Stores;

public sealed class S3StoreTests(S3Server server) : StoreTests, IClassFixture<S3Server>
{
    private readonly string _prefix = $"farms/{Guid.NewGuid():N}";

    [Fact]
    public async Task A_large_file_goes_up_in_parts()
    {
        using var store = await Open();
        WriteFile(store, "large", Noise(11_000_000));

        await CommandLine.Until(() => server.Log.Contains($"{_prefix}/large?partNumber=3"), "the third part is logged");
        Assert.DoesNotContain($"{_prefix}/large?partNumber=4", server.Log);
    }

    [Fact]
    public async Task A_file_that_is_replaced_is_not_read_as_a_mixture()
    {
        using var store = await Open();
        WriteFile(store, "a", Noise(200_000));
        using var file = store.OpenFile("a");
        Assert.NotNull(file);
        file.ReadExactly(new byte[10]);

        WriteFile(store, "a", new byte[200_000]);

        Assert.Contains("changed", Assert.Throws<IOException>(() => file.CopyTo(Stream.Null)).Message);
    }

    [Fact]
    public async Task A_missing_bucket_is_a_fault_and_not_a_lost_blob()
    {
        await server.Start();
        using var store = new S3Store(S3Server.Connect(server.Endpoint, "absent"), "");

        Assert.Contains("'absent' answered 404 NoSuchBucket", Assert.ThrowsAny<IOException>(() => store.Read("a")).Message);
    }

    [Theory]
    [InlineData(true, "InvalidAccessKeyId")]
    [InlineData(false, "out of reach")]
    public async Task A_refusal_or_an_absent_server_is_named_with_no_secret(bool isServerThere, string cause)
    {
        await server.Start();
        var endpoint = isServerThere ? server.Endpoint : $"http://127.0.0.1:{Loopback.FreePort()}";
        using var store = new S3Store(S3Server.Connect(endpoint, key: "hunter1", secret: "hunter2"), "");
        Action[] calls =
        [
            () => Write(store, "a", [1]),
            () => WriteFile(store, "a", [1]),
            () => store.Read("a"),
            () => store.List("a"),
            () => store.Delete("a"),
            () => store.DeleteFolder("a"),
            () => store.SweepUnfinished("a"),
        ];

        Assert.All(calls, call =>
        {
            var fault = Assert.ThrowsAny<IOException>(call);
            Assert.Contains(cause, fault.Message);
            Assert.DoesNotContain("hunter", fault.ToString());
        });
        Assert.ThrowsAny<IOException>(() => store.OpenFile("a"));
    }

    // The smallest parts that S3 allows and tiny pages, so that small tests need several of each.
    private protected override async Task<IFarmStore> Open()
    {
        await server.Start();
        return new S3Store(S3Server.Connect(server.Endpoint), _prefix) { PartBytes = 5 << 20, PageKeys = 10 };
    }
}
