using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RenderFarm.Contracts.Tasks;

namespace RenderFarm.Cli.Services;

/// <param name="IsJson">Whether a line is a JSON object, or else a sentence.</param>
/// <param name="Least">The least level of RenderFarm's own entries. Libraries log only warnings and worse.</param>
internal sealed record LogSettings(bool IsJson, LogLevel Least);

/// <summary>
/// Logs one line an entry, with a fault's cause and not its stack. No text can break the line or hold a password.
/// </summary>
internal sealed class LineLogger(Terminal terminal, bool isJson) : ILoggerProvider, ILogger
{
    private const string TraceId = "traceId";

    /// <summary>An entry's other values are in its message, and their names are not ours to keep.</summary>
    private static readonly string[] Fields = ["jobId", "taskId", "workerId", TraceId, "state", "outcome"];

    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly TextWriter _error = TextWriter.Synchronized(terminal.Error);

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        var level = logLevel switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warn",
            _ => "fail",
        };
        var cause = exception is null ? "" : $": {exception.GetBaseException().Message}";
        var text = Terminal.WithoutPasswords(formatter(state, exception) + cause);
        var entry = new JsonObject { ["time"] = DateTime.UtcNow, ["level"] = level, ["message"] = text };
        foreach (var (name, value) in state as IEnumerable<KeyValuePair<string, object?>> ?? [])
        {
            var field = Array.Find(Fields, known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (field is not null && value is not null)
            {
                entry[field] = value is Enum choice ? JobTrace.Label(choice) : value.ToString();
            }
        }

        var trace = entry[TraceId] is { } id ? $" (trace {id})" : "";
        _error.WriteLine(
            isJson ? entry.ToJsonString(Readable) : $"{DateTime.UtcNow:u} {level} {Terminal.Printable(text)}{trace}");
    }

    public void Dispose()
    {
    }
}
