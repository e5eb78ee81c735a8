using System.Text;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Formats;

namespace RenderFarm.Coordinator.Presets;

/// <summary>A job file from the examples folder, built into the tool.</summary>
/// <param name="Text">The file as it is written, with its comments.</param>
internal sealed record Preset(string Name, string Text)
{
    private const string Prefix = "presets/";

    /// <summary>Every preset, by name.</summary>
    public static IReadOnlyList<Preset> All { get; } =
    [
        .. typeof(Preset).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(Load),
    ];

    /// <summary>The file's first line of comment.</summary>
    public string Summary => Text.Split('\n', StringSplitOptions.TrimEntries)
        .FirstOrDefault(line => line.StartsWith("//", StringComparison.Ordinal))?[2..].Trim() ?? "";

    public static Preset? Find(string name) =>
        All.FirstOrDefault(preset => preset.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>The job, as a still whatever frames the file names.</summary>
    /// <param name="isSequence">Whether the caller will set frames, so that each path needs a frame number.</param>
    public JsonObject Job(bool isSequence, Limits limits, List<JobError> errors)
    {
        var job = JobText.Parse(Encoding.UTF8.GetBytes(Text), limits, errors);
        job.Remove(JobFields.Frames.Name);
        foreach (var output in (job[JobFields.Outputs] as JsonArray)?.OfType<JsonObject>() ?? [])
        {
            if (isSequence && JsonScalars.Text(output[JobFields.Path.Name]) is { } path && !FramePath.HasMark(path)
                && OutputFormats.Find(Path.GetExtension(path).TrimStart('.'))?.IsOneFile != true)
            {
                output[JobFields.Path.Name] = Path.ChangeExtension(path, $".####{Path.GetExtension(path)}");
            }
        }

        return job;
    }

    private static Preset Load(string resource)
    {
        using var reader = new StreamReader(typeof(Preset).Assembly.GetManifestResourceStream(resource) ?? Stream.Null);
        return new Preset(resource[Prefix.Length..], reader.ReadToEnd());
    }
}
