using System.Diagnostics;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>Finds the programs that tests need beside the .NET SDK.</summary>
internal static class Programs
{
    public static string? Find(string name, params string[] moreFolders) => moreFolders
        .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
        .Select(folder => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists);

    /// <summary>The program's path. Without it the test skips, which fails a run in CI.</summary>
    public static string Need(string name, string howToGet)
    {
        var path = Find(name);
        Assert.SkipWhen(path is null, $"The test needs {name} on PATH: {howToGet}.");
        return path;
    }

    public static ProcessStartInfo StartInfo(string program, params IEnumerable<string> arguments) =>
        new(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

    public static ProcessStartInfo With(this ProcessStartInfo start, IReadOnlyDictionary<string, string> variables)
    {
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        return start;
    }
}
