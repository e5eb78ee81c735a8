namespace RenderFarm.Benchmarks;

/// <summary>The medians of both sides of one run, and the bars that can be set on them.</summary>
/// <param name="Peer">Null where the peer was not given.</param>
internal sealed record Comparison(Sample Ours, Sample? Peer, string PeerName)
{
    private const string NoPeer = "not given";

    public Finding Faster(double times) => Finding.AtLeast(
        times,
        $"{times}× as fast as {PeerName}",
        Ours.ToString(),
        Peer?.ToString() ?? NoPeer,
        Peer?.Seconds / Ours.Seconds);

    public Finding FileAtMost(double times) => Finding.AtMost(
        times,
        $"file at most {times}× as large",
        Sample.Mebibytes(Ours.FileBytes),
        Peer is null ? NoPeer : Sample.Mebibytes(Peer.FileBytes),
        (double?)Ours.FileBytes / Peer?.FileBytes);

    public Finding PeakAtMost(double times) => Finding.AtMost(
        times,
        $"peak at most {times}× that of {PeerName}",
        Sample.Mebibytes(Ours.PeakBytes),
        Peer is null ? NoPeer : Sample.Mebibytes(Peer.PeakBytes),
        (double?)Ours.PeakBytes / Peer?.PeakBytes);

    public Finding PeakUnder(long mebibytes) => new(
        $"peak under {mebibytes} MiB",
        Ours.ToString(),
        Peer: "",
        Ratio: null,
        Ours.PeakBytes is { } peak ? peak < mebibytes << 20 : null);
}
