using System.Diagnostics;

namespace RenderFarm.Benchmarks.Contenders;

/// <summary>One side of a comparison.</summary>
/// <param name="Run">Does the work once. Null for a peer that was not given.</param>
internal sealed record Contender(string Name, Func<Sample>? Run)
{
    public static Contender InProcess(string name, Action work) => new(name, () =>
    {
        var clock = Stopwatch.StartNew();
        work();
        return new Sample(clock.Elapsed.TotalSeconds);
    });
}
