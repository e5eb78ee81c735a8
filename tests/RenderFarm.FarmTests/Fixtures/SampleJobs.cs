using System.Security.Cryptography;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>Jobs for farms, and what a local render makes of them.</summary>
internal static class SampleJobs
{
    /// <summary>One task.</summary>
    public const string Thumbnail = """
        { "width": 64, "height": 64, "steps": [{ "op": "worley" }], "outputs": [{ "path": "small.png" }] }
        """;

    /// <summary>One file of many pieces, and several megabytes.</summary>
    public const string Still = """
        { "width": 2048, "height": 16384, "steps": [{ "op": "worley", "cell": 24 }], "outputs": [{ "path": "still.png" }] }
        """;

    /// <summary>Many files, each from stored tiles, and levels that all of them share.</summary>
    public const string Animation = """
        {
          "width": 512, "height": 512, "tile": 256, "frames": "0-47",
          "steps": [{ "op": "fractal-noise", "gray": true, "dx": 3 }], "outputs": [{ "path": "frames/##.tif" }]
        }
        """;

    private static readonly Dictionary<string, Dictionary<string, string>> Rendered = [];

    /// <summary>The SHA-256 of each file that <c>render</c> writes, by path.</summary>
    public static async Task<Dictionary<string, string>> RenderedLocally(string job)
    {
        if (!Rendered.TryGetValue(job, out var hashes))
        {
            using var folder = new TempFolder();
            (await folder.Run("render -", job)).Succeeded();
            Rendered[job] = hashes = folder.Files().ToDictionary(path => path, path => Sha256(File.OpenRead(folder[path])));
        }

        return hashes;
    }

    /// <summary>Reads a stream to its end, and closes it.</summary>
    public static string Sha256(Stream? content)
    {
        Assert.NotNull(content);
        using (content)
        {
            return Convert.ToHexStringLower(SHA256.HashData(content));
        }
    }
}
