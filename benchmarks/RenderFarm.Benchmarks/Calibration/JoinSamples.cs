using System.Diagnostics;
using System.Security.Cryptography;
using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;
using RenderFarm.Tests.Scheduling.Scale;

namespace RenderFarm.Benchmarks.Calibration;

/// <summary>Times the joining of real pieces, through their format's joiner, from a store into a file in it.</summary>
internal sealed class JoinSamples(IFarmStore store, StoreCosts costs) : IOutputFolder
{
    private const int PiecesTimed = 48;
    private const int FilesClosed = 15;
    private const int MostBytesFlushed = 4 << 20;

    private IPendingFile? _last;

    public JoinCost Measure(FileSegment segment, List<Blob> pieces)
    {
        foreach (var (index, piece) in pieces.Index())
        {
            store.Write($"pieces/{index}", piece);
        }

        Copy(segment, pieces.Count, 1);
        var inFile = (int)Math.Min(segment.Pass.Parts, PiecesTimed);
        var copy = Enumerable.Range(0, PiecesTimed / inFile).Average(_ => Copy(segment, pieces.Count, inFile)) / inFile;
        var isHashedAsCopied = _last?.Stream is HashedStream { IsInOrder: true };
        var bytes = pieces.Average(piece => piece.Length);
        var hash = pieces.Min(piece => ThreadTime.Of(() => SHA256.HashData(piece.Bytes)) / piece.Length) * bytes;
        var readAgain = isHashedAsCopied ? 0 : costs.Read.Of(0, bytes);

        var fileBytes = (int)Math.Min(bytes * segment.Pass.Parts, MostBytesFlushed);
        var close = Enumerable.Range(0, FilesClosed).Average(_ => Close(0).Seconds);

        // Whatever else writes to the disk adds to a flush, so the least is the file's own.
        var flush = Enumerable.Range(0, FilesClosed).Min(_ => Close(fileBytes).Waited);
        return new JoinCost(copy, hash + readAgain, isHashedAsCopied, close, flush) { PieceBytes = bytes };
    }

    public string? Refuse(string path) => null;

    public IPendingFile Create(string path) => _last = store.CreateFile($"outputs/job/{Guid.NewGuid():N}", path);

    private double Copy(FileSegment segment, int stored, int count)
    {
        using var writer = segment.Output.Open(segment.Path, this);
        return ThreadTime.Of(() =>
        {
            for (var part = 0; part < count; part++)
            {
                using var piece = store.Read($"pieces/{part % stored}") ?? throw new IOException("A piece is lost.");
                writer.Append(piece.Bytes);
            }
        });
    }

    /// <summary>Writes a file, and gives the processor's time for all of it and the wall's time for its commit.</summary>
    private (double Seconds, double Waited) Close(int bytes)
    {
        using var content = Blob.Rent(bytes);
        var waited = new Stopwatch();
        var seconds = ThreadTime.Of(() =>
        {
            using var file = Create("file");
            file.Stream.Write(content.Bytes);
            waited.Start();
            file.Commit();
            waited.Stop();
        });
        return (seconds, waited.Elapsed.TotalSeconds);
    }
}
