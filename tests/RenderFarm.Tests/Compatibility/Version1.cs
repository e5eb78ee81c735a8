using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms;

namespace RenderFarm.Tests.Compatibility;

/// <summary>
/// The files that version 1 stored and sent. With MAKE_FIXTURES=1 they are made first, unless they are there already;
/// MAKE_FIXTURES=overwrite replaces them, which is right only before that version is released.
/// </summary>
public sealed class Version1 : IAsyncLifetime
{
    internal const string Photo = "photo.png";

    /// <summary>It has a stage of every kind: decoding, a reduction, iterated, sequential, stored, and encoding.</summary>
    private const string Job = """
        // A job file as version 1 read it.
        {
          "version": 1, "name": "first release", "width": 32, "height": 24, "seed": 7,
          "wrap": "both", "frames": "0-3", "fps": 12, "priority": 60,
          "steps": [
            { "id": "photo", "op": "image", "path": "photo.png" },
            { "id": "level", "op": "auto-level" },
            { "id": "pattern", "op": "turing", "input": "level", "levels": 3, "iterations": 3 },
            { "id": "smoke", "op": "fluid", "grid": 16, "warmup": 2 },
            { "id": "print", "op": "halftone", "input": "level", "iterations": 3, "iterationsPerFrame": 1 },
            { "id": "mask", "op": "blue-noise" },
            { "id": "facets", "op": "low-poly", "input": "level" },
            { "id": "soft", "op": "blur", "input": "facets", "sigma": { "keys": { "0": 1, "3": "10%" }, "ease": "smooth" } },
            { "id": "grain", "op": "blend", "with": "mask" },
          ],
          "outputs": [
            { "from": "pattern", "path": "pattern.#.png", "depth": 16 },
            { "from": "smoke", "path": "smoke.#.tif", "depth": 16 },
            { "from": "print", "path": "print.#.png" },
            { "path": "grain.#.png" },
          ],
        }

        """;

    private static readonly string Folder = Repository.PathOf("tests/RenderFarm.Tests/Compatibility/Version1");

    internal static string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>A copy for a test to change.</summary>
    internal static TempFolder Copy()
    {
        var copy = new TempFolder();
        CopyFiles(Folder, copy.Path);
        return copy;
    }

    /// <summary>A line for each image in a folder. It hashes pixels, since a later version may compress otherwise.</summary>
    internal static IEnumerable<string> HashImages(string folder) =>
        Directory.GetFiles(folder).Order(StringComparer.Ordinal).Select(file =>
        {
            using var image = ImageFile.Read(file);
            var hash = SHA256.HashData(MemoryMarshal.AsBytes<float>(image.Samples()));
            return $"{Path.GetFileName(file)} {Convert.ToHexStringLower(hash)}";
        });

    /// <summary>What users' files, scripts and programs name: parameters with their defaults, routes and options.</summary>
    internal static async Task<List<string>> ListNames()
    {
        List<string> names =
        [
            .. OperationInfo.All.Select(operation => $"op {operation.Name}"),
            .. from operation in OperationInfo.All
               from parameter in operation.Parameters
               select $"op {operation.Name} {parameter.Name} {parameter.Default?.ToJsonString()}".TrimEnd(),
        ];
        using var folder = new TempFolder();
        await using var farm = await TestCoordinator.Start(folder);
        names.AddRange(
            from route in (await farm.Get<JsonObject>("/openapi/v1.json"))["paths"]?.AsObject() ?? []
            from method in route.Value?.AsObject() ?? []
            select $"route {route.Key} {method.Key}");
        names.AddRange(
            from command in RenderFarm.Cli.Tool.Commands(new(TextWriter.Null, TextWriter.Null, ""), default).Subcommands
            from option in command.Options.SelectMany(each => each.Aliases.Append(each.Name)).Append("")
            select $"command {command.Name} {option}".TrimEnd());
        return [.. names.Order(StringComparer.Ordinal)];
    }

    public async ValueTask InitializeAsync()
    {
        if (Environment.GetEnvironmentVariable("MAKE_FIXTURES") is not { Length: > 0 } request)
        {
            return;
        }

        Assert.True(
            request == "overwrite" || !Directory.Exists(Folder),
            "The fixtures exist, and users' files are like them. If that version is unreleased, set MAKE_FIXTURES=overwrite.");
        using var made = new TempFolder();
        await Make(made);
        Directory.CreateDirectory(Folder).Delete(recursive: true);
        CopyFiles(made.Path, Folder);
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static async Task Make(TempFolder made)
    {
        File.WriteAllText(made[".gitattributes"], "* -text\n");
        File.WriteAllText(made["job.json"], Job);
        (await made.Run($"render worley --size 32x24 --set cell=8 -o {Photo}")).Succeeded();
        using var rendered = new TempFolder();
        (await rendered.Run(["render", made["job.json"]])).Succeeded();
        File.WriteAllLines(made["pixels.txt"], HashImages(rendered.Path));
        File.WriteAllLines(made["names.txt"], await ListNames());
        var indented = new JsonSerializerOptions(JsonSerializerOptions.Web) { WriteIndented = true };
        File.WriteAllText(made["messages.json"], $"{MessageSamples.Make().ToJsonString(indented)}\n");
        await StoppedFarm.Make(made.Path, Job, Photo);
        File.Delete(made["state/lock"]);
    }

    private static void CopyFiles(string from, string to)
    {
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            var target = new FileInfo(Path.Combine(to, Path.GetRelativePath(from, file)));
            target.Directory?.Create();
            File.WriteAllBytes(target.FullName, File.ReadAllBytes(file));
        }
    }
}
