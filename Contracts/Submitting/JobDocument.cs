using System.Text.Json;
using System.Text.Json.Serialization;

namespace RenderFarm.Contracts;

/// <summary>A job built in code. It serialises to the job file's format, and whatever is null takes its default.</summary>
public sealed record JobDocument
{
    public string? Name { get; init; }

    public int? Width { get; init; }

    public int? Height { get; init; }

    public long? Seed { get; init; }

    [JsonConverter(typeof(JsonStringEnumConverter<Wrap>))]
    public Wrap? Wrap { get; init; }

    /// <summary>A frame set such as <c>0-119</c>.</summary>
    public string? Frames { get; init; }

    public int? Loop { get; init; }

    public double? Fps { get; init; }

    /// <summary>From 0 to 100; higher goes first.</summary>
    public int? Priority { get; init; }

    public int? Tile { get; init; }

    /// <summary>The ids of jobs that must complete before this one starts.</summary>
    public IReadOnlyList<string>? After { get; init; }

    public required IReadOnlyList<JobStep> Steps { get; init; }

    public required IReadOnlyList<JobOutput> Outputs { get; init; }
}

/// <summary>A step or an output: one required member, and any others by the names that the job file gives them.</summary>
public abstract class JobPart
{
    private protected JobPart()
    {
    }

    internal Dictionary<string, object?> Members { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>A member such as <c>id</c>, <c>power</c> or <c>depth</c>: any value that serialises to JSON.</summary>
    public object? this[string name]
    {
        get => Members.GetValueOrDefault(name);
        set => Members[name] = value;
    }
}

[JsonConverter(typeof(JobPartConverter<JobStep>))]
public sealed class JobStep : JobPart
{
    public JobStep()
    {
    }

    public JobStep(string op) => this["op"] = op;
}

[JsonConverter(typeof(JobPartConverter<JobOutput>))]
public sealed class JobOutput : JobPart
{
    public JobOutput()
    {
    }

    public JobOutput(string path) => this["path"] = path;
}

internal sealed class JobPartConverter<T> : JsonConverter<T>
    where T : JobPart, new()
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var part = new T();
        foreach (var member in JsonElement.ParseValue(ref reader).EnumerateObject())
        {
            part[member.Name] = member.Value;
        }

        return part;
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, value.Members, JsonSerializerOptions.Web);
}
