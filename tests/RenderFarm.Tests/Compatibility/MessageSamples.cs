using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using MassTransit;
using MassTransit.Serialization;
using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Jobs;

namespace RenderFarm.Tests.Compatibility;

/// <summary>The types that travel as JSON, and a sample of each in which no member has its default.</summary>
internal static class MessageSamples
{
    public static JsonSerializerOptions Options => SystemTextJsonMessageSerializer.Options;

    /// <summary>The records and enumerations, by the names that MassTransit routes by.</summary>
    public static Dictionary<string, Type> Types { get; } = typeof(SubmitJob).Assembly.GetTypes()
        .Where(type => type.IsPublic || (type.Namespace == typeof(RunBatch).Namespace && !type.IsNested))
        .Where(type => type.IsEnum || type.GetMethod("<Clone>$") is not null)
        .Append(typeof(PlainReply))
        .ToDictionary(type => type.IsEnum || type == typeof(PlainReply) ? type.Name : $"{MessageUrn.ForType(type)}");

    public static JsonObject Make() => new(Types.OrderBy(entry => entry.Key, StringComparer.Ordinal).Select(entry =>
        KeyValuePair.Create(entry.Key, entry.Value.IsEnum ? Choices(entry.Value) : Rewrite(Sample(entry.Value), entry.Value))));

    /// <summary>How each member of an enumeration is written.</summary>
    public static JsonNode Choices(Type type) => new JsonObject(Enum.GetValues(type).Cast<object>()
        .Select(choice => KeyValuePair.Create($"{choice}", JsonSerializer.SerializeToNode(choice, Options))));

    public static JsonNode? Rewrite(JsonNode? json, Type type) =>
        JsonSerializer.SerializeToNode(json.Deserialize(type, Options), Options);

    private static JsonNode? Sample(Type declared, string name = "")
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        var contract = JsonSerializerOptions.Web.GetTypeInfo(type);
        return contract.Kind switch
        {
            JsonTypeInfoKind.Object => new JsonObject(contract.Properties
                .Select(member => KeyValuePair.Create(member.Name, Sample(member.PropertyType, member.Name)))),
            JsonTypeInfoKind.Enumerable when contract.ElementType is { } item => new JsonArray(Sample(item, name)),
            _ when type.IsEnum => Choices(type).AsObject().Last().Value?.DeepClone(),
            _ when type == typeof(JobStep) => new JsonObject { ["op"] = "worley", ["cell"] = 8 },
            _ when type == typeof(JobOutput) => new JsonObject { ["path"] = "a.png", ["depth"] = 16 },
            _ when type == typeof(string) => $"the {name}",
            _ when type == typeof(bool) => true,
            _ when type == typeof(Guid) => "01234567-89ab-cdef-0123-456789abcdef",
            _ when type == typeof(DateTimeOffset) => "2001-02-03T04:05:06+00:00",
            _ => name.Length + 1,
        };
    }
}
