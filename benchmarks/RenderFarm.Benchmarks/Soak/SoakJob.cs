using System.Security.Cryptography;
using System.Text;
using RenderFarm.Cli;

namespace RenderFarm.Benchmarks.Soak;

/// <summary>One of the soak's jobs. Kinds come in turn, so that any stretch of the soak has the same mix.</summary>
/// <param name="Number">Gives the kind and the seed.</param>
/// <param name="Tint">Colours the last step, so that two jobs can share all stages but their last.</param>
internal sealed record SoakJob(int Number, string Tint)
{
    public const string Photo = "photo.png";

    private static readonly string[] Kinds =
    [
        """
        "width": 4096, "height": 3072, "steps": [{ "op": "fractal-noise", "gray": true }, RAMP],
        "outputs": [{ "path": "still.png" }]
        """,
        """
        "width": 768, "height": 640, "tile": 64,
        "steps": [{ "id": "cells", "op": "worley", "cell": 40 }, { "op": "blur", "sigma": 5 }, RAMP],
        "outputs": [{ "path": "tiled.tif", "depth": 16 }, { "from": "cells", "path": "cells.exr", "depth": 16 }]
        """,
        """
        "width": 320, "height": 240, "frames": "0-23", "steps": [{ "op": "fractal-noise", "gray": true, "dx": 3 }, RAMP],
        "outputs": [{ "path": "frames/##.png" }, { "path": "clip.apng" }]
        """,
        """
        "width": 384, "height": 384, "tile": 192, "steps": [{ "op": "turing", "iterations": 25 }, RAMP],
        "outputs": [{ "path": "turing.png" }]
        """,
        """
        "width": 384, "height": 256, "frames": "0-11", "steps": [{ "op": "fluid", "grid": 96, "warmup": 40 }, RAMP],
        "outputs": [{ "path": "fluid/##.tif" }]
        """,
        """
        "steps": [{ "op": "image", "path": "PHOTO" }, { "op": "halftone" }, RAMP], "outputs": [{ "path": "print.png" }]
        """,
    ];

    public bool ReadsPhoto => Kind.Contains("PHOTO", StringComparison.Ordinal);

    private string Kind => Kinds[Number % Kinds.Length];

    /// <summary>Mostly new work. One in four is the last job of its kind again, as it was or in another colour.</summary>
    public static SoakJob Choose(int number, Random random) => (number >= Kinds.Length ? random.Next(8) : -1) switch
    {
        0 => new SoakJob(number - Kinds.Length, "#fc8"),
        1 => new SoakJob(number - Kinds.Length, "#8cf"),
        _ => new SoakJob(number, "#fc8"),
    };

    /// <summary>Runs <c>render</c> in this process, which spares the farm's cores a start-up for each job.</summary>
    public static async Task RenderAsync(string folder, string job)
    {
        using var errors = new StringWriter();
        var terminal = new Terminal(TextWriter.Null, errors, Directory.CreateDirectory(folder).FullName)
        {
            OpenInput = () => new MemoryStream(Encoding.UTF8.GetBytes(job)),
        };
        if (await Tool.RunAsync(["render", "-", "--threads", "1"], terminal, CancellationToken.None) != 0)
        {
            throw new InvalidOperationException($"a local render failed: {errors}");
        }
    }

    /// <summary>The path and SHA-256 of every file below a folder, hidden ones too.</summary>
    public static List<string> Hashes(string folder) =>
        [.. Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(folder, file).Replace('\\', '/')
                + $" {Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file)))}")
            .Order(StringComparer.Ordinal)];

    /// <param name="photo">How the job names its input.</param>
    public string Text(string photo) => $"{{ \"seed\": {Number}, {Kind} }}"
        .Replace("RAMP", $$"""{ "op": "ramp", "colors": ["#012", "{{Tint}}"] }""", StringComparison.Ordinal)
        .Replace("PHOTO", photo, StringComparison.Ordinal);
}
