using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Inputs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Storage.Inputs;

/// <summary>A job's images as they were found when it was accepted. Building a graph from them opens no file.</summary>
/// <param name="stored">What <see cref="Pack"/> gave.</param>
/// <param name="files">Null where the graph is only scheduled, and no task of it is run.</param>
internal sealed class StoredInputs(JsonNode stored, IInputFiles? files) : IImageInputs
{
    private readonly Dictionary<string, InputManifest> _manifests =
        stored.Deserialize(ManifestJson.Default.DictionaryStringInputManifest) ?? [];

    public static JsonNode? Pack(IEnumerable<ImageUse> uses)
    {
        var manifests = new Dictionary<string, InputManifest>();
        foreach (var use in uses)
        {
            manifests[IdOf(use.Reference)] = ((ManifestImage)use.Image).Manifest;
        }

        return JsonSerializer.SerializeToNode(manifests, ManifestJson.Default.DictionaryStringInputManifest);
    }

    public InputImage Open(ImageReference reference, Limits limits)
    {
        var manifest = _manifests.GetValueOrDefault(IdOf(reference))
            ?? throw new BadJobException(reference.JsonPath, "the stored job does not list this image");
        var isInline = InlineFile.IsNamedBy(reference.Path);
        return new ManifestImage(manifest, isInline ? new InlineFile(reference.Path) : files, reference.JsonPath);
    }

    /// <summary>A path may be megabytes of inline image. Unlike a content key, this outlives the engine's version.</summary>
    private static string IdOf(ImageReference reference) =>
        Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(reference.Path)));
}
