using System.IO.Compression;
using System.Net;
using RenderFarm.Coordinator.Http;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Farm;

public sealed class ZipTests : IDisposable
{
    private static readonly DateTime Time = new(2026, 3, 4, 5, 6, 8);

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_zip_holds_each_file_of_its_job_and_is_never_whole_without_one()
    {
        await using var farm = await Start(_folder);
        var job = await farm.WaitFor(await farm.Submit("""
            { "name": "é \"oak\"/2", "width": 300, "height": 20, "frames": "1-2", "steps": [{ "op": "fractal-noise", "dx": 1 }],
              "outputs": [{ "path": "maps/é #.png" }, { "path": "zoom/#.dzi" }] }
            """));
        var (route, folder) = ($"/api/jobs/{job.Id}/outputs.zip", _folder[$"store/outputs/{job.Id}"]);

        using var response = await farm.Http.GetAsync(route, Cancellation);
        Assert.Equal("é-oak-2.zip", response.Content.Headers.ContentDisposition?.FileNameStar);
        Assert.True(response.Headers.TransferEncodingChunked);
        using var zip = new ZipArchive(await response.Content.ReadAsStreamAsync(Cancellation));
        Assert.Equal(Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Length, zip.Entries.Count);
        Assert.Equal((job.OutputCount, job.OutputBytes), (zip.Entries.Count, zip.Entries.Sum(entry => entry.Length)));
        foreach (var entry in zip.Entries)
        {
            var expected = File.ReadAllBytes(Path.Combine(folder, entry.FullName));
            Assert.Equal(expected, Read(entry));
            Assert.Equal(System.IO.Hashing.Crc32.HashToUInt32(expected), entry.Crc32);
        }

        File.Delete(Path.Combine(folder, job.Outputs[^1].Path));
        await Assert.ThrowsAsync<HttpRequestException>(() => farm.Http.GetAsync(route, Cancellation));
        File.Delete(Path.Combine(folder, job.Outputs[0].Path));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await farm.Http.GetAsync(route, Cancellation)).StatusCode);
    }

    [Fact]
    public async Task More_files_than_a_plain_zip_counts_are_all_read_back()
    {
        using var file = new MemoryStream();
        await using (var writer = new ZipWriter(file, Time))
        {
            for (var index = 0; index < 70_000; index++)
            {
                await writer.AddAsync($"{index}", new MemoryStream(BitConverter.GetBytes(index)), Cancellation);
            }

            await writer.FinishAsync(Cancellation);
        }

        using var zip = new ZipArchive(file);
        var last = zip.Entries[^1];
        Assert.Equal((70_000, "69999", Time), (zip.Entries.Count, last.FullName, last.LastWriteTime.DateTime));
        Assert.Equal(BitConverter.GetBytes(69_999), Read(last));
    }

    [Fact]
    public async Task A_file_past_four_gibibytes_and_the_one_after_it_are_read_back()
    {
        const long Length = (1L << 32) + 5;
        await using (var file = new SparseFile(_folder["large.zip"]))
        await using (var writer = new ZipWriter(file, Time))
        {
            await writer.AddAsync("large", new Zeros(Length), Cancellation);
            await writer.AddAsync("small", new MemoryStream([1, 2, 3]), Cancellation);
            await writer.FinishAsync(Cancellation);
        }

        using var zip = ZipFile.OpenRead(_folder["large.zip"]);
        Assert.Equal([("large", Length), ("small", 3)], zip.Entries.Select(entry => (entry.FullName, entry.Length)));
        Assert.Equal([1, 2, 3], Read(zip.Entries[1]));
    }

    private static byte[] Read(ZipArchiveEntry entry)
    {
        using var content = entry.Open();
        var bytes = new byte[entry.Length];
        content.ReadExactly(bytes);
        return bytes;
    }

    private sealed class Zeros(long length) : MemoryStream
    {
        public override long Length => length;

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            buffer.Span.Clear();
            return new(buffer.Length);
        }
    }

    /// <summary>Steps over long runs of zeros, so that they take no room.</summary>
    private sealed class SparseFile(string path) : FileStream(path, FileMode.CreateNew)
    {
        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            if (buffer.Span.ContainsAnyExcept((byte)0))
            {
                return base.WriteAsync(buffer, cancellationToken);
            }

            Seek(buffer.Length, SeekOrigin.Current);
            return ValueTask.CompletedTask;
        }
    }
}
