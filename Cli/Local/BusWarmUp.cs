using System.Text.Json;
using MassTransit;
using MassTransit.Serialization;
using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Cli.Local;

/// <summary>
/// The first message of each type costs tens of milliseconds of reflection and compiling, and they would come one after
/// another once the bus is up. This pays for them on another core while it starts.
/// </summary>
internal static class BusWarmUp
{
    public static void Start() => Task.Run(() =>
    {
        var id = NewId.NextGuid();
        var task = new TaskId("", 0, 0, 0);
        RoundTrip(new WorkerHeartbeat("", 0, 0, 0, 0, WorkerCondition.Ready, [id]));
        RoundTrip(new RunBatch(id, "", "", [task]));
        RoundTrip(new BatchReport(id, "", [new TaskResult(task, TaskOutcome.Done)]));
    });

    private static void RoundTrip<T>(T message)
        where T : class
    {
        var options = SystemTextJsonMessageSerializer.Options;
        MessageEnvelope envelope = new JsonMessageEnvelope { Message = message, SentTime = DateTime.UtcNow };
        var read = JsonSerializer.Deserialize<MessageEnvelope>(
            JsonSerializer.SerializeToUtf8Bytes(envelope, options), options);
        (read?.Message as JsonElement?)?.Deserialize<T>(options);
    }
}
