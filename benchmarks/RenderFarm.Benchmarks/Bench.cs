namespace RenderFarm.Benchmarks;

/// <summary>Makes the contenders that rows ask for, and runs them side by side.</summary>
internal sealed class Bench(int repeats) : IDisposable
{
    // Distributions cap ImageMagick's memory so low that it would work on disk.
    private const string MagickPolicy = """
        <policymap>
          <policy domain="resource" name="memory" value="8GiB"/>
          <policy domain="resource" name="map" value="16GiB"/>
          <policy domain="resource" name="area" value="4GP"/>
        </policymap>
        """;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("renderfarm-benchmarks-");

    public required string? RenderFarmPath { get; init; }

    public required string? BaselinePath { get; init; }

    public required string? PhotoPath { get; init; }

    public required string? MeasurePath { get; init; }

    public required string? CldPath { get; init; }

    public required string? FastNoisePath { get; init; }

    public required string? Broker { get; init; }

    public required string? TrianglePath { get; init; }

    public required int GiantSide { get; init; }

    public required TimeSpan SoakLength { get; init; }

    public required int SoakSeed { get; init; }

    /// <summary>The published program. It runs in an empty folder, and what it leaves there is its output.</summary>
    /// <param name="arguments">Separated by spaces, as on a command line.</param>
    public Contender RenderFarm(string arguments, string name = "RenderFarm") => WholeProcess.Of(
        name, RenderFarmPath ?? throw new InvalidOperationException("this row needs --renderfarm."), arguments, _folder);

    /// <summary>One of the baseline program's jobs, run in the same way.</summary>
    public Contender Baseline(string name, string arguments)
    {
        if (BaselinePath is null)
        {
            return new Contender($"`{name}`", null);
        }

        return Peer($"`{name}`", BaselinePath, $"{name} {arguments}");
    }

    /// <summary>A program whose path is an option, run in the same way.</summary>
    public Contender Given(string name, string? path, string arguments) =>
        path is null ? new Contender(name, null) : Peer(name, path, arguments);

    /// <summary>A program on PATH, run in the same way.</summary>
    public Contender Installed(string name, string program, string arguments) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists) is { } path ? Peer(name, path, arguments) : new Contender(name, null);

    /// <summary>Renders a file for both sides to read, and gives its quoted path.</summary>
    public string Rendered(string arguments, string name)
    {
        var path = $"\"{Path.Combine(_folder.FullName, name)}\"";
        WholeProcess.Time(new(RenderFarmPath ?? "renderfarm", $"render {arguments} -o {path}"), "RenderFarm");
        return path;
    }

    /// <summary>Warms both sides up once, then lets them take turns, so that a busy spell slows both.</summary>
    /// <param name="runs">In place of <c>--repeats</c>, for work that is very short or very long.</param>
    public Comparison Compare(Contender ours, Contender peer, int? runs = null, bool warmsUp = true)
    {
        var (ourSamples, peerSamples) = (new List<Sample>(), new List<Sample>());
        for (var run = warmsUp ? -1 : 0; run < (runs ?? repeats); run++)
        {
            foreach (var (contender, samples) in new[] { (ours, ourSamples), (peer, peerSamples) })
            {
                if (contender.Run?.Invoke() is { } sample && run >= 0)
                {
                    samples.Add(sample);
                }
            }
        }

        return new Comparison(Sample.Median(ourSamples), peer.Run is null ? null : Sample.Median(peerSamples), peer.Name);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private Contender Peer(string name, string program, string arguments)
    {
        File.WriteAllText(Path.Combine(_folder.FullName, "policy.xml"), MagickPolicy);
        return WholeProcess.Of(name, program, arguments, _folder, ("MAGICK_CONFIGURE_PATH", _folder.FullName));
    }
}
