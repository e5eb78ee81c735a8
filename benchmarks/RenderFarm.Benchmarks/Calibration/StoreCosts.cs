using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Benchmarks.Calibration;

/// <summary>The seconds that one kind of call takes: so many for each blob, and so many for each byte.</summary>
internal sealed record CallCost(double PerBlob, double PerByte)
{
    public double Of(double blobs, double bytes) => blobs * PerBlob + bytes * PerByte;

    public override string ToString() => $"{PerBlob * 1e6:0} µs and {1e-9 / PerByte:0.0} GB/s";
}

/// <summary>What a store's calls cost their caller.</summary>
internal sealed record StoreCosts(CallCost Read, CallCost Write, CallCost Delete)
{
    private const int LargeBytes = 1 << 20;

    public static StoreCosts Measure(IBlobStore store)
    {
        SecondsOfEach(store, blobs: 20, LargeBytes);
        var small = SecondsOfEach(store, blobs: 500, bytes: 16);
        var large = SecondsOfEach(store, blobs: 100, LargeBytes);
        CallCost Fit(int call) => new(small[call], Math.Max(0, large[call] - small[call]) / LargeBytes);
        return new StoreCosts(Read: Fit(1), Write: Fit(0), Delete: Fit(2));
    }

    private static double[] SecondsOfEach(IBlobStore store, int blobs, int bytes)
    {
        using var content = Blob.Rent(bytes);
        var keys = Enumerable.Range(0, blobs).Select(index => $"timed/{index}").ToList();
        return
        [
            ThreadTime.Of(() => keys.ForEach(key => store.Write(key, content))) / blobs,
            ThreadTime.Of(() => keys.ForEach(key => store.Read(key)?.Dispose())) / blobs,
            ThreadTime.Of(() => store.DeleteFolder("timed")) / blobs,
        ];
    }
}
