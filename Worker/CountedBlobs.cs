using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Images;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Worker;

/// <summary>Counts the room that one task's blobs take, in the whole blocks that a disk gives them.</summary>
internal sealed class CountedBlobs(ITaskBlobs blobs) : ITaskBlobs
{
    private const long Block = 4096;

    public long BytesWritten { get; private set; }

    public Blob Read(Pass pass, long part, int slot) => blobs.Read(pass, part, slot);

    public void Write(Pass pass, long part, int slot, Blob content)
    {
        BytesWritten += (content.Length + BlobSeal.Length + Block - 1) / Block * Block;
        blobs.Write(pass, part, slot, content);
    }
}
