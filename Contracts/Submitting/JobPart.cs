using System.Text.Json;
using System.Text.Json.Serialization;

namespace RenderFarm.Contracts;

/// <summary>A step or an output: one required member, and any others by the names that a job file gives them.</summary>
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

/// <summary>One step of a job, such as <c>new JobStep("worley") { ["cell"] = 128 }</c>.</summary>
[JsonConverter(typeof(JobPartConverter<JobStep>))]
public sealed class JobStep : JobPart
{
    /// <summary>A step that runs the operation of this name.</summary>
    public JobStep(string op) => this["op"] = op;

    private JobStep()
    {
    }
}

/// <summary>One output of a job, such as <c>new JobOutput("height.png") { ["depth"] = 16 }</c>.</summary>
[JsonConverter(typeof(JobPartConverter<JobOutput>))]
public sealed class JobOutput : JobPart
{
    /// <summary>An output to a file, whose extension picks the format.</summary>
    public JobOutput(string path) => this["path"] = path;

    private JobOutput()
    {
    }
}

internal sealed class JobPartConverter<T> : JsonConverter<T>
    where T : JobPart
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var part = Activator.CreateInstance(typeToConvert, nonPublic: true) as T ?? throw new JsonException();
        foreach (var member in JsonElement.ParseValue(ref reader).EnumerateObject())
        {
            part[member.Name] = member.Value;
        }

        return part;
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, value.Members, JsonSerializerOptions.Web);
}
