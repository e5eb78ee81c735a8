using System.Runtime.InteropServices;
using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Algorithms.LowPoly;

/// <summary>A place for a point. Those with the lowest ranks are taken, and their places settle ties.</summary>
internal readonly record struct Candidate(uint Rank, Vertex Place) : IOrder<Candidate>
{
    [MethodImpl(Lanes.Inline)]
    public static bool Precedes(Candidate first, Candidate second) =>
        first.Rank == second.Rank ? Across.Precedes(first.Place, second.Place) : first.Rank < second.Rank;
}

/// <summary>The best so many of the candidates that it has seen, in whatever order they came.</summary>
internal sealed class Shortlist(int length)
{
    private readonly List<Candidate> _candidates = [];
    private uint _worstWanted = uint.MaxValue;

    /// <summary>The pixels whose edge strength is above the threshold.</summary>
    public long EdgePixels { get; set; }

    [MethodImpl(Lanes.Inline)]
    public void Add(Candidate candidate)
    {
        if (candidate.Rank <= _worstWanted)
        {
            _candidates.Add(candidate);
            if (_candidates.Count == 2 * length)
            {
                Trim();
            }
        }
    }

    /// <summary>Takes in a list that was packed.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Add(Blob packed)
    {
        EdgePixels += MemoryMarshal.Read<long>(packed.Bytes);
        foreach (var candidate in MemoryMarshal.Cast<byte, Candidate>(packed.Bytes[sizeof(long)..]))
        {
            Add(candidate);
        }
    }

    public Blob Pack()
    {
        var best = MemoryMarshal.AsBytes(Best(length));
        var blob = Blob.Rent(sizeof(long) + best.Length);
        MemoryMarshal.Write(blob.Bytes, EdgePixels);
        best.CopyTo(blob.Bytes[sizeof(long)..]);
        return blob;
    }

    /// <summary>Up to <paramref name="count"/> of the best, in no order.</summary>
    public ReadOnlySpan<Candidate> Best(int count)
    {
        var all = CollectionsMarshal.AsSpan(_candidates);
        Selection.Least<Candidate, Candidate>(all, count);
        return all[..Math.Min(count, all.Length)];
    }

    [MethodImpl(Lanes.Kernel)]
    private void Trim()
    {
        _worstWanted = 0;
        foreach (var candidate in Best(length))
        {
            _worstWanted = Math.Max(_worstWanted, candidate.Rank);
        }

        CollectionsMarshal.SetCount(_candidates, length);
    }
}
