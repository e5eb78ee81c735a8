using System.Security.Cryptography;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Tests.Blobs;

public sealed class HashedStreamTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData]
    [InlineData(0)]
    [InlineData(33, 1_000_000, 70_000, 12, 65_536, 65_535, 300_000)]
    public void A_file_that_is_only_appended_to_is_hashed_without_being_read(params int[] writes)
    {
        var file = new WatchedFile();
        using var stream = new HashedStream(file);

        Array.ForEach(writes, length => Write(stream, length));

        AssertDescribes(stream, file);
        Assert.Equal(0, file.Reads);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(199_990)]
    [InlineData(250_000)]
    public void A_write_anywhere_else_still_gives_the_hash_of_the_whole(int position)
    {
        var file = new WatchedFile();
        using var stream = new HashedStream(file);
        Write(stream, 200_000);

        stream.Position = position;
        Write(stream, 20);
        stream.Seek(0, SeekOrigin.End);
        Write(stream, 100_000);

        AssertDescribes(stream, file);
    }

    [Fact]
    public void So_does_cutting_the_file_short()
    {
        var file = new WatchedFile();
        using var stream = new HashedStream(file);
        Write(stream, 200_000);

        stream.SetLength(1000);

        AssertDescribes(stream, file);
    }

    private static void AssertDescribes(HashedStream stream, MemoryStream file)
    {
        var record = stream.Describe("key", "path");
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(file.ToArray())), record.Sha256);
        Assert.Equal(file.Length, record.Bytes);
    }

    /// <summary>The writer uses its buffer again at once, as the assembler does.</summary>
    private void Write(Stream stream, int length)
    {
        var bytes = new byte[length];
        _random.NextBytes(bytes);
        stream.Write(bytes);
        Array.Clear(bytes);
    }

    private sealed class WatchedFile : MemoryStream
    {
        public int Reads { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            Reads++;
            return base.Read(buffer);
        }
    }
}
