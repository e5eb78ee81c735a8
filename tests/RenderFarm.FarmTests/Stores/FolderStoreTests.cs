using RenderFarm.Storage.Blobs;

namespace RenderFarm.FarmTests.Stores;

public sealed class FolderStoreTests : StoreTests, IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task A_sweep_removes_what_a_killed_writer_left_and_nothing_else()
    {
        using var store = await Open();
        WriteFile(store, "outputs/j/.whole.part", [1]);
        using var left = store.CreateFile("outputs/j/deep/a.png", "a.png");
        left.Stream.Dispose();
        Assert.Equal(2, _folder.Files().Length);

        store.SweepUnfinished("outputs");

        Assert.Equal(["deep/store/outputs/j/.whole.part"], _folder.Files());
    }

    [Fact]
    public async Task A_root_that_is_a_file_is_a_fault_of_the_store()
    {
        using var store = await Open();
        File.WriteAllText(_folder["deep"], "");

        Assert.ThrowsAny<IOException>(() => Write(store, "work/a", [1]));
        Assert.ThrowsAny<IOException>(() => store.CreateFile("outputs/a", "a"));
    }

    [Fact]
    public async Task A_full_path_is_no_key()
    {
        using var store = await Open();
        File.WriteAllText(_folder["beside"], "");

        Assert.Null(store.OpenFile(_folder["beside"]));
        Assert.Throws<IOException>(() => store.Delete(_folder["beside"]));
        Assert.Equal(["beside"], _folder.Files());
    }

    [Theory]
    [InlineData("")]
    [InlineData("s3://")]
    [InlineData("s3:/bucket")]
    [InlineData("s3://bucket/../other")]
    [InlineData("s3://key:hunter2@bucket/prefix")]
    [InlineData("s3://key/hunter2@bucket")]
    [InlineData("https://127.0.0.1/?token=hunter2")]
    public void A_location_that_is_neither_form_is_refused_and_not_repeated(string location)
    {
        var fault = Assert.Throws<IOException>(() => FarmStores.Open(location));

        Assert.Contains("a folder or s3://bucket/prefix", fault.Message);
        Assert.DoesNotContain("hunter2", fault.ToString());
    }

    public void Dispose() => _folder.Dispose();

    // Two folders deep, so that a key that did climb out would still land in the test's own folder.
    private protected override Task<IFarmStore> Open() => Task.FromResult(FarmStores.Open(_folder["deep/store"]));
}
