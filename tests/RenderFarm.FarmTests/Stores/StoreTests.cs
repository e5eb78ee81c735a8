using System.Security.Cryptography;
using RenderFarm.Algorithms.Images;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.FarmTests.Stores;

/// <summary>What every farm store must do.</summary>
public abstract class StoreTests
{
    public static TheoryData<string> KeysOutside =>
        ["../x", "a/../../x", "a//x", "./x", "a/..", "..", "", "a\\..\\..\\x", "a/", "a\0b"];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(300_001)]
    [InlineData(6_000_000)]
    public async Task A_blob_reads_back_as_it_was_last_written(int length)
    {
        using var store = await Open();
        Write(store, "work/a/0.0", [1, 2, 3]);
        Write(store, "work/a/0.0", Noise(length));

        using var read = store.Read("work/a/0.0");

        Assert.True(read is not null && read.Bytes.SequenceEqual(Noise(length)));
    }

    [Fact]
    public async Task A_folder_measures_as_all_the_bytes_below_it()
    {
        using var store = await Open();
        WriteFile(store, "outputs/a/deep/1", Noise(100));
        WriteFile(store, "outputs/b", Noise(20));
        WriteFile(store, "outputs-not/c", Noise(3));

        Assert.Equal((120, 0), (store.Measure("outputs"), store.Measure("none")));
    }

    [Fact]
    public async Task What_is_missing_is_null_or_empty_and_can_be_deleted()
    {
        using var store = await Open();
        Write(store, "there/0", [1]);

        Assert.Null(store.Read("work/none"));
        Assert.Null(store.OpenFile("inputs/none"));
        Assert.Null(store.OpenFile("there"));
        Assert.Empty(store.List("none"));
        store.Delete("work/none");
        store.DeleteFolder("work/none");
        store.SweepUnfinished("none");
    }

    [Theory]
    [InlineData(0, -1)]
    [InlineData(50, -1)]
    [InlineData(112, 40)]
    [InlineData(112, 111)]
    public async Task A_blob_that_is_cut_short_or_changed_reads_as_missing(int kept, int flipped)
    {
        using var store = await Open();
        Write(store, "blob", Noise(100));
        var stored = ReadFile(store, "blob");
        WriteFile(store, "blob", [.. stored.Take(kept).Select((value, index) => index == flipped ? (byte)~value : value)]);

        Assert.Null(store.Read("blob"));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(11_000_000)]
    public async Task A_file_shows_only_once_committed_and_its_record_tells_what_it_holds(int length)
    {
        using var store = await Open();
        var content = Noise(length);
        using var file = store.CreateFile("outputs/j/a.tif", "a.tif");

        // Formats go back to fill in their headers.
        file.Stream.Write(new byte[4]);
        file.Stream.Write(content.AsSpan(4));
        file.Stream.Position = 0;
        file.Stream.Write(content.AsSpan(0, 4));
        Assert.Null(store.OpenFile("outputs/j/a.tif"));
        Assert.Empty(store.List("outputs/j"));
        var record = file.Commit();

        var sha256 = Convert.ToHexStringLower(SHA256.HashData(content));
        Assert.Equal(new OutputFile { Path = "a.tif", Key = "outputs/j/a.tif", Bytes = length, Sha256 = sha256 }, record);
        Assert.True(content.AsSpan().SequenceEqual(ReadFile(store, record.Key)));
    }

    [Fact]
    public async Task A_file_that_is_never_committed_leaves_the_one_before_it()
    {
        using var store = await Open();
        WriteFile(store, "outputs/a", [1, 2]);
        using (var file = store.CreateFile("outputs/a", "a"))
        {
            file.Stream.Write([3]);
        }

        store.SweepUnfinished("outputs");

        Assert.Equal([1, 2], ReadFile(store, "outputs/a"));
        Assert.Equal(["a"], store.List("outputs"));
    }

    [Fact]
    public async Task A_file_can_be_read_from_anywhere()
    {
        using var store = await Open();
        var content = Noise(700_000);
        WriteFile(store, "inputs/a", content);
        await using var file = store.OpenFile("inputs/a");
        Assert.Equal(content.Length, file?.Length);
        Assert.NotNull(file);

        foreach (var (start, count) in new[] { (699_990, 10), (0, 1), (65_530, 400_000), (65_535, 2), (699_999, 1) })
        {
            var read = new byte[count];
            Assert.Equal(start, file.Seek(start - content.Length, SeekOrigin.End));
            await file.ReadExactlyAsync(read, TestContext.Current.CancellationToken);
            Assert.True(content.AsSpan(start, count).SequenceEqual(read));
        }

        Assert.Equal(-1, file.ReadByte());
    }

    [Fact]
    public async Task A_listing_names_files_and_folders_once_and_a_deletion_spares_the_neighbours()
    {
        using var store = await Open();
        var names = Enumerable.Range(0, 23).Select(number => $"{number}").ToList();
        names.ForEach(name => Write(store, $"work/a/{name}", [1]));
        Write(store, "work/a/deep/0", [1]);
        Write(store, "work/a/deep/1", [1]);
        Write(store, "work/ab/0", [1]);
        Write(store, "work/a.1", [1]);

        Assert.Equal(names.Append("deep").Order(), store.List("work/a").Order());
        Assert.Equal(["work"], store.List(""));
        store.DeleteFolder("work/a");
        Assert.Equal(["a.1", "ab"], store.List("work").Order(StringComparer.Ordinal));
        store.Delete("work/a.1");
        Assert.Equal(["ab"], store.List("work"));
    }

    [Theory]
    [InlineData("höhe 地図.png")]
    [InlineData("a+b&c=d#e%20f?.png")]
    [InlineData("..a..")]
    public async Task A_name_stays_as_it_was_given(string name)
    {
        using var store = await Open();
        WriteFile(store, $"outputs/{name}", [7]);

        Assert.Equal([name], store.List("outputs"));
        Assert.Equal([7], ReadFile(store, $"outputs/{name}"));
        store.DeleteFolder("outputs");
        Assert.Empty(store.List("outputs"));
    }

    [Theory]
    [MemberData(nameof(KeysOutside))]
    public async Task No_key_leaves_the_store(string key)
    {
        using var store = await Open();

        Assert.Throws<IOException>(() => Write(store, key, [1]));
        Assert.Throws<IOException>(() => store.Read(key));
        Assert.Throws<IOException>(() => store.CreateFile(key, "x"));
        Assert.Throws<IOException>(() => store.Delete(key));
        Assert.Throws<IOException>(() => store.DeleteFolder(key));
        Assert.Throws<IOException>(() => store.List($"{key}/x/.."));
        Assert.Null(store.OpenFile(key));
    }

    private protected static byte[] Noise(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }

    private protected static void Write(IFarmStore store, string key, byte[] content)
    {
        using var blob = Blob.Copy<byte>(content);
        store.Write(key, blob);
    }

    private protected static void WriteFile(IFarmStore store, string key, byte[] content)
    {
        using var file = store.CreateFile(key, key);
        file.Stream.Write(content);
        file.Commit();
    }

    private protected static byte[] ReadFile(IFarmStore store, string key)
    {
        using var file = store.OpenFile(key) ?? throw new FileNotFoundException(key);
        using var copy = new MemoryStream();
        file.CopyTo(copy);
        return copy.ToArray();
    }

    /// <summary>An empty store.</summary>
    private protected abstract Task<IFarmStore> Open();
}
