using System.Text.Json;
using System.Text.Json.Serialization;
using static System.Text.Json.Serialization.JsonIgnoreCondition;

namespace RenderFarm.Contracts;

// A farm refuses names that it does not know. Nulls are left out, so that an older farm takes a newer client's job.

/// <summary>A job built in code. Whatever is null takes its default, and the farm checks the rest.</summary>
public sealed record JobDocument
{
    /// <summary>A name to show in lists.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Name { get; init; }

    /// <summary>In pixels. By default the first input image's, or else 1024.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public int? Width { get; init; }

    /// <inheritdoc cref="Width"/>
    [JsonIgnore(Condition = WhenWritingNull)]
    public int? Height { get; init; }

    /// <summary>Picks the random values. By default 0.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public long? Seed { get; init; }

    /// <summary>The axes on which the image tiles. By default none if the job reads an image, or else both.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    [JsonConverter(typeof(WrapConverter))]
    public Wrap? Wrap { get; init; }

    /// <summary>A frame set such as <c>0-119</c>.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Frames { get; init; }

    /// <summary>The number of frames after which the animation repeats.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public int? Loop { get; init; }

    /// <summary>Frames a second. By default 24.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public double? Fps { get; init; }

    /// <summary>From 0 to 100; higher goes first. By default 50.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public int? Priority { get; init; }

    /// <summary>The side of each task's tile. It never changes pixels.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public int? Tile { get; init; }

    /// <summary>The ids of jobs that must complete before this one starts.</summary>
    [JsonIgnore(Condition = WhenWritingNull)]
    public IReadOnlyList<string>? After { get; init; }

    /// <summary>A step reads the one before it, unless its <c>input</c> names another.</summary>
    public required IReadOnlyList<JobStep> Steps { get; init; }

    /// <summary>An output writes the last step, unless its <c>from</c> names another. A farm needs at least one.</summary>
    public IReadOnlyList<JobOutput> Outputs { get; init; } = [];

    /// <summary>The job as the text of a job file.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, JsonSerializerOptions.Web);

    private sealed class WrapConverter() : JsonStringEnumConverter<Wrap>(JsonNamingPolicy.CamelCase);
}
