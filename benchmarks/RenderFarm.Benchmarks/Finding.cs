namespace RenderFarm.Benchmarks;

/// <summary>A bar and what was measured against it: one line of the table.</summary>
/// <param name="IsMet">Null where a side could not be measured.</param>
internal sealed record Finding(string Bar, string Ours, string Peer, double? Ratio, bool? IsMet)
{
    public const string Heading = """
        | Row | Work | Bar | RenderFarm | Peer | Ratio | Result |
        |---|---|---|---|---|---|---|
        """;

    public static Finding AtLeast(double bound, string bar, string ours, string peer, double? ratio) =>
        new(bar, ours, peer, ratio, ratio is null ? null : ratio >= bound);

    public static Finding AtMost(double bound, string bar, string ours, string peer, double? ratio) =>
        new(bar, ours, peer, ratio, ratio is null ? null : ratio <= bound);

    public string ToMarkdown(Row row)
    {
        var ratio = Ratio is { } value ? $"{value:0.00}×" : "";
        var result = IsMet switch
        {
            true => "met",
            false => "**missed**",
            null => "not compared",
        };
        return $"| `{row.Name}` | {row.Work} | {Bar} | {Ours} | {Peer} | {ratio} | {result} |";
    }
}
