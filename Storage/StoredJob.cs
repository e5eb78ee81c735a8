using System.Text;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Inputs;
using RenderFarm.Storage.Inputs.Files;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Storage;

/// <summary>An accepted job as workers read it from the store: all that it takes to build its graph again.</summary>
internal static class StoredJob
{
    private const int Version = 1;
    private const string Document = "job";
    private const string Inputs = "inputs";
    private const string Scale = "scale";
    private const string HasThumbnail = "thumbnail";

    public static byte[] Pack(JsonObject document, JobGraph graph, bool hasThumbnail = false)
    {
        var stored = new JsonObject { ["version"] = Version, [Document] = document.DeepClone() };
        if (graph.Job.Images.Count > 0)
        {
            stored[Inputs] = StoredInputs.Pack(graph.Job.Images);
        }

        if (graph.Job.Settings.Shrinkage is { } preview)
        {
            stored[Scale] = preview.Scale;
        }

        if (hasThumbnail)
        {
            stored[HasThumbnail] = true;
        }

        return Encoding.UTF8.GetBytes(stored.ToJsonString());
    }

    /// <summary>Limits were checked when the job was accepted, and do not apply again.</summary>
    /// <param name="files">Where tasks read input images. Scheduling needs none.</param>
    /// <exception cref="InvalidDataException">This version cannot read the job.</exception>
    public static JobGraph Open(ReadOnlySpan<byte> stored, JobEnvironment environment, IInputFiles? files = null)
    {
        var errors = new List<JobError>();
        var root = JobText.Parse(stored, Limits.Highest, errors);
        if (JsonScalars.Number(JsonScalars.Text(root["version"])) is > Version and var version)
        {
            throw new InvalidDataException($"The stored job has version {version}; this RenderFarm reads up to {Version}.");
        }

        var document = root[Document] as JsonObject ?? throw new InvalidDataException("The stored job holds no document.");
        var inputs = root[Inputs] is { } manifests ? new StoredInputs(manifests, files) : null;
        var scale = JsonScalars.Number(JsonScalars.Text(root[Scale])) ?? 1;
        var graph = JobGraph.Build(
            document, environment with { Limits = Limits.Highest, Inputs = inputs, Scale = scale }, errors);
        graph.Thumbnail = (bool?)root[HasThumbnail] == true ? ThumbnailPlan.AddTo(graph) : null;
        return errors.Count == 0 ? graph : throw new InvalidDataException($"The stored job cannot be read: {errors[0]}");
    }
}
