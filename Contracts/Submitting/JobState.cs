using System.Text.Json;
using System.Text.Json.Serialization;

namespace RenderFarm.Contracts;

/// <summary>Where a job stands.</summary>
[JsonConverter(typeof(JobStateConverter))]
public enum JobState
{
    /// <summary>A newer farm's state, which this version has no name for. No farm sends it.</summary>
    Unknown,

    /// <summary>Accepted, with no task issued yet.</summary>
    Queued,

    /// <summary>Workers have its tasks.</summary>
    Running,

    /// <summary>Held, with its progress kept.</summary>
    Paused,

    /// <summary>Every file is whole.</summary>
    Completed,

    /// <summary>Ended by a fault, with its progress kept for a retry.</summary>
    Failed,

    /// <summary>Ended by a user. Finished files are kept.</summary>
    Cancelled,
}

/// <summary>Unlike the runtime's converter, it reads a name that it does not know.</summary>
internal sealed class JobStateConverter : JsonConverter<JobState>
{
    /// <summary>The states that a farm sends.</summary>
    public static IEnumerable<string> Names => Enum.GetValues<JobState>().Except([JobState.Unknown]).Select(NameOf);

    public override JobState Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Enum.TryParse<JobState>(reader.GetString(), ignoreCase: true, out var state) ? state : JobState.Unknown;

    public override void Write(Utf8JsonWriter writer, JobState value, JsonSerializerOptions options) =>
        writer.WriteStringValue(NameOf(value));

    private static string NameOf(JobState state) => JsonNamingPolicy.CamelCase.ConvertName(state.ToString());
}
