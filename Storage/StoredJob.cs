using System.Text;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;

namespace RenderFarm.Storage;

/// <summary>An accepted job as workers read it from the store: all that it takes to build its graph again.</summary>
internal static class StoredJob
{
    private const string Document = "job";

    public static byte[] Pack(JsonObject document) =>
        Encoding.UTF8.GetBytes(new JsonObject { ["version"] = 1, [Document] = document.DeepClone() }.ToJsonString());

    /// <summary>Limits were checked when the job was accepted, and do not apply again.</summary>
    /// <exception cref="InvalidDataException">This version cannot read the job.</exception>
    public static JobGraph Open(ReadOnlySpan<byte> stored, JobEnvironment environment)
    {
        var errors = new List<JobError>();
        var document = JobText.Parse(stored, Limits.Highest, errors)[Document] as JsonObject
            ?? throw new InvalidDataException("The stored job holds no document.");
        var graph = JobGraph.Build(document, environment with { Limits = Limits.Highest }, errors);
        return errors.Count == 0 ? graph : throw new InvalidDataException($"The stored job cannot be read: {errors[0]}");
    }
}
