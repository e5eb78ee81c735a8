using System.Collections.Concurrent;

namespace RenderFarm.Algorithms.Graph;

/// <summary>The blobs of one pass, in memory. Each owner disposes once, and the last one frees them.</summary>
internal sealed class PassBlobs : IDisposable
{
    private readonly ConcurrentDictionary<(long Part, int Slot), Blob> _blobs = [];
    private int _owners = 1;

    public Blob Read(long part, int slot) => _blobs[(part, slot)].Share();

    public void Write(long part, int slot, Blob content) => _blobs[(part, slot)] = content.Share();

    /// <summary>Adds an owner.</summary>
    public PassBlobs Share()
    {
        Interlocked.Increment(ref _owners);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _owners) == 0)
        {
            foreach (var blob in _blobs.Values)
            {
                blob.Dispose();
            }
        }
    }
}
